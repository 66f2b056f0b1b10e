package com.example.clicks

import org.apache.spark.SparkContext
import org.apache.spark.rdd.RDD

/** Keeps the clicks on our own sites. */
class HostFilter(context: SparkContext, suffix: String) extends Serializable {
  def ours(clicks: RDD[Click]): RDD[Click] = {
    context.setJobDescription(s"hosts ending in $suffix")
    clicks.filter(click => click.host.endsWith(suffix))
  }
}
