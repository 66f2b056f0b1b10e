package com.example.clicks

import org.apache.spark.sql.SparkSession

object DailyJob {
  def main(args: Array[String]): Unit = {
    val Array(logPath, botsPath) = args
    val spark = SparkSession.builder().appName("clickstream").getOrCreate()
    val sc = spark.sparkContext

    val parsed = new ClickParser("\t").parse(sc.textFile(logPath))
    val clicks = new HostFilter(sc, ".example.com").ours(parsed).cache()

    var slow = 0L
    clicks.foreach(click => if (click.millis > 2000) slow += 1)
    println(s"Slow requests: $slow")

    val report = new PageReport(top = 10)
    report.mostVisited(report.withoutBots(clicks, sc.textFile(botsPath))).foreach(println)
    spark.stop()
  }
}
