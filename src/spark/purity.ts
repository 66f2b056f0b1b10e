/** Library calls that are known to have no effects, and values that can be built again. */
import { qualified, wordSet } from "./words.js";

/** On strings, numbers and immutable collections: they cannot fail, given arguments that do not. */
export const TOTAL_METHODS =
  wordSet(`+ - * unary_- unary_! unary_~ == != < > <= >= && || & | ^ << >> >>> -> ++ :+ +: :: ::: min max
  abs round floor ceil toDouble toFloat toLong toInt toChar toString length size isEmpty nonEmpty isDefined trim toLowerCase
  toUpperCase capitalize reverse stripMargin stripPrefix stripSuffix startsWith endsWith contains replace concat mkString take
  drop takeRight dropRight toList toSeq toSet toMap toVector distinct sorted sortBy map flatMap filter filterNot exists forall
  find count sum product getOrElse orElse headOption lastOption keys keySet values zip zipWithIndex groupBy foldLeft to until
  indices updated _1 _2 _3 _4 getName getSimpleName stripLineEnd`);

/** They have no effects either, but some values make them throw. */
export const PARTIAL_METHODS =
  wordSet(`/ % apply get head last tail init reduce minBy maxBy substring charAt split format r
  replaceAll toBoolean asInstanceOf`);

/** Total on a number, but not on a string or an empty collection. */
export const TOTAL_ONLY_ON_NUMBERS = wordSet("toInt toLong toDouble toFloat min max");

/** Functions, and namespaces of functions and constants, that have no effects and do not fail. */
export function isTotalStatic(name: string): boolean {
  if (/\.random$/.test(name)) return false;
  return /^(scala\.math|java\.lang\.Math|scala\.(Int|Long|Double)|java\.util\.Locale|java\.nio\.charset\.StandardCharsets|java\.time\.ZoneOffset|org\.json4s\.DefaultFormats|org\.json4s\.NoTypeHints|scala\.(identity|classOf|BigInt)|com\.fasterxml\.jackson\.(module\.scala\.DefaultScalaModule|databind\.\w+Feature))\b/.test(
    name,
  );
}

/** Methods that only read a setting from a library object. */
export const SETTING_READERS =
  /^(get(String|Int|Long|Double|Float|Boolean|Property|Trimmed|Option|OptionValue|Name)?|hasOption|hasPath|toString|name|apply|toOption|getOrElse|isDefined|isSupplied|value|columns|schema)$/;

/** Methods that change a library object, or may. */
export const CONFIGURING_METHODS =
  /^(set|put|add|register|configure|enable|disable|apply[A-Z]|load|init|update|reset|remove|clear|unset|findAndRegister|merge)/;

/** Any two built in the same way behave alike, whatever they have been used for. */
export const STATELESS_TOOLS = new Set([
  ...qualified({
    java: `time.format.DateTimeFormatter text.SimpleDateFormat text.DateFormat text.DecimalFormat text.NumberFormat text.Collator
      util.Base64.Encoder util.Base64.Decoder util.logging.Logger util.regex.Pattern nio.charset.Charset nio.file.Path`,
    javax:
      "xml.parsers.DocumentBuilder xml.parsers.DocumentBuilderFactory xml.xpath.XPath xml.xpath.XPathFactory crypto.spec.IvParameterSpec",
    scala: "io.Codec util.matching.Regex",
    org: `apache.log4j.Logger slf4j.Logger apache.logging.log4j.Logger apache.commons.logging.Log joda.time.format.DateTimeFormatter
      json4s.DefaultFormats json4s.Formats codehaus.jackson.map.ObjectMapper locationtech.jts.io.WKTReader apache.avro.Schema
      apache.hadoop.fs.Path`,
    com: `google.gson.Gson google.gson.JsonParser google.common.base.Splitter google.common.base.Joiner opencsv.CSVParser
      fasterxml.jackson.databind.ObjectMapper univocity.parsers.csv.CsvParser typesafe.scalalogging.Logger`,
    au: "com.bytecode.opencsv.CSVParser",
  }),
  "com.fasterxml.jackson.databind.ObjectMapper with DefaultScalaModule",
  "org.json4s.Formats with custom serializers",
]);

/** They can be built again too, but carry state from one call to the next. */
export const STATEFUL_TOOLS = new Set(
  qualified({
    java: "security.MessageDigest util.zip.CRC32 util.zip.Adler32 text.BreakIterator",
    javax: "crypto.Cipher crypto.Mac",
  }),
);

/** A copy in each task would repeat the same sequence. */
export const SEQUENCE_SOURCES = new Set(qualified({ scala: "util.Random", java: "util.Random util.SplittableRandom" }));
