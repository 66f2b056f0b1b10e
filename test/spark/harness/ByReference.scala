package org.apache.spark.serializer

import java.io.{ObjectOutputStream, OutputStream}
import scala.collection.mutable.ArrayBuffer
import scala.reflect.ClassTag

/** Put ahead of Spark's class of this name, it leaves what cannot be serialized in the JVM and writes a ticket for it. */
class JavaSerializationStream(target: OutputStream, counterReset: Int, extraDebugInfo: Boolean)
    extends SerializationStream {
  private val stream = new TicketingStream(target)

  override def writeObject[T: ClassTag](value: T): SerializationStream = {
    stream.writeObject(value)
    this
  }
  override def flush(): Unit = stream.flush()
  override def close(): Unit = stream.close()
}

class TicketingStream(target: OutputStream) extends ObjectOutputStream(target) {
  enableReplaceObject(true)

  override def replaceObject(value: AnyRef): AnyRef = value match {
    case null | _: java.io.Serializable => value
    case _ => Cloakroom.leave(value)
  }
}

class Ticket(number: Int) extends java.io.Serializable {
  def readResolve(): AnyRef = Cloakroom.claim(number)
}

object Cloakroom {
  private val left = ArrayBuffer.empty[AnyRef]

  def leave(value: AnyRef): Ticket = synchronized {
    left += value
    new Ticket(left.size - 1)
  }
  def claim(number: Int): AnyRef = synchronized(left(number))
}
