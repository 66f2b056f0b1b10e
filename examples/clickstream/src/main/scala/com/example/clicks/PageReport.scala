package com.example.clicks

import org.apache.spark.rdd.RDD

class PageReport(top: Int) {
  def mostVisited(clicks: RDD[Click]): Seq[(String, Int)] =
    clicks
      .map(click => (pageOf(click.url), 1))
      .reduceByKey(_ + _)
      .sortBy(-_._2)
      .take(top)

  def withoutBots(clicks: RDD[Click], bots: RDD[String]): RDD[Click] =
    clicks.filter(click => !bots.collect().contains(click.user))

  /** The URL without its query string. */
  private def pageOf(url: String): String = url.takeWhile(_ != '?').toLowerCase
}
