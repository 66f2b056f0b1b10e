package lib;

import java.io.*;
import java.util.*;
import java.util.function.*;

/** Each static method with no parameters is a case. `main` prints what ObjectOutputStream makes of each. */
public class Lib {
  public static final int LIMIT = 3;
  public static final Parser SHARED = new Parser();
  public static Object replaceable = new Parser();
  static boolean unknown = System.nanoTime() == 0;

  public static final class Parser {}
  public interface Codec {}
  public static class PlainCodec implements Codec {}
  public interface Shape {}
  public static class Square implements Shape, Serializable {}
  public static class Circle implements Shape {}
  public static class Single { private Single() {} }
  public enum Mode { FAST; final Parser parser = new Parser(); }

  public static class Box<T> implements Serializable {
    public T item;
    public Box() {}
    public Box(T item) { this.item = item; }
    public Box<T> set(T item) { this.item = item; return this; }
    public static <U extends Comparable<U>> Map.Entry<U, int[]> pair(List<? extends U> from, long at, String... tags) { return null; }
  }
  public static class Optioned implements Serializable {
    final Parser parser;
    public Optioned(boolean parses) { parser = parses ? new Parser() : null; }
  }
  public static class Builder {
    private Object item = "none";
    public Builder with(Object item) { this.item = item; return this; }
    public Object build() { return new Box<>(item); }
  }
  public static class Overloads {
    public static Object of(String text) { return text; }
    public static Object of(int size) { return new Parser(); }
    public static Object of(Object any) { return new PlainCodec(); }
  }
  public static class Transient implements Serializable { transient Parser parser = new Parser(); }
  public static class PlainBase { final Parser parser = new Parser(); }
  public static class Derived extends PlainBase implements Serializable {}
  public abstract static class Base implements Serializable { final Parser parser = new Parser(); protected Base(int size) {} }
  public static class Replaced implements Serializable {
    final Parser parser = new Parser();
    protected Object writeReplace() { return "proxy"; }
  }
  public static class Restoring implements Serializable {
    Parser parser = new Parser();
    private void writeObject(ObjectOutputStream out) throws IOException {
      Parser kept = parser;
      parser = null;
      out.defaultWriteObject();
      parser = kept;
    }
  }
  public static class Writing implements Serializable {
    transient Parser parser = new Parser();
    private void writeObject(ObjectOutputStream out) throws IOException { out.writeObject(parser); }
  }
  public static class Refusing implements Serializable {
    private void writeObject(ObjectOutputStream out) throws IOException { throw new NotSerializableException(); }
  }
  public static class External implements Externalizable {
    final Parser parser = new Parser();
    public void writeExternal(ObjectOutput out) throws IOException { out.writeInt(1); }
    public void readExternal(ObjectInput in) {}
  }
  public static class Registry extends HashMap<String, Object> { { put("p", new Parser()); } }
  public class Inner implements Serializable {}

  public static Object held() { return new Box<>(new Parser()); }
  public static Object empty() { return new Box<>(); }
  public static Object cleared() { return new Box<>(new Parser()).set(null); }
  public static Object shared() { return SHARED; }
  public static Object replaceable() { return replaceable; }
  public static Object enumConstant() { return Mode.FAST; }
  public static Object optionOn() { return new Optioned(true); }
  public static Object optionOff() { return new Optioned(false); }
  public static Object optionUnknown() { return new Optioned(unknown); }
  public static Shape either() { return unknown ? new Circle() : new Square(); }
  public static Object transientField() { return new Transient(); }
  public static Object plainParent() { return new Derived(); }
  public static Object replaced() { return new Replaced(); }
  public static Object restoring() { return new Restoring(); }
  public static Object writing() { return new Writing(); }
  public static Object refusing() { return new Refusing(); }
  public static Object external() { return new External(); }
  public static Object registry() { return new Registry(); }
  public static Object overwritten() { Registry map = new Registry(); map.put("p", "text"); return map; }
  public static Object removed() { Registry map = new Registry(); map.keySet().clear(); return map; }
  public static Object inner() { return new Lib().new Inner(); }
  public static Object array() { return new Object[] {"text", new Parser()}; }
  public static Object filled() { Object[] all = {new Parser()}; Arrays.fill(all, null); return all; }
  public static Object lambda() { return (Supplier<String>) () -> "text"; }
  public static Object capturing() { Parser p = new Parser(); return (Supplier<Object> & Serializable) () -> p; }
  public static Object supplied() { Supplier<Object> make = Parser::new; return make.get(); }
  public static Object cycle() { Box<Object> box = new Box<>(); return box.set(box); }
  public static Object caught() {
    try { Integer.parseInt("x"); return new Parser(); } catch (NumberFormatException e) { return "text"; }
  }
  public static Object lateInLoop() {
    Object a = new Parser(), b = a, c = a, d = a;
    for (int i = 0; i < 9; i++) { a = b; b = c; c = d; d = "text"; }
    return a;
  }
  public static Object noRounds() {
    List<Object> all = new ArrayList<>();
    while (unknown) all.add(new Parser());
    return all;
  }
  public static Object calledBack() {
    Box<Object> box = new Box<>(new Parser());
    Optional.of("text").ifPresent(box::set);
    return box;
  }
  public static Object iterated() {
    Box<Object> box = new Box<>(new Parser());
    for (Box<Object> each : List.of(box)) each.set(null);
    return box;
  }
  public static Object wandering() { Box<Object> box = new Box<>(); wander(box, unknown ? 99 : 0); return new Parser(); }

  static void wander(Box<Object> box, int n) { if (n > 0) { a(box); a(box); a(box); wander(box, n - 1); } }
  static void a(Box<Object> x) { b(x); b(x); b(x); b(x); b(x); b(x); b(x); b(x); }
  static void b(Box<Object> x) { c(x); c(x); c(x); c(x); c(x); c(x); c(x); c(x); }
  static void c(Box<Object> x) { x.set(new Box<>(x)); a(x); a(x); a(x); a(x); }

  public static void main(String[] args) throws Exception {
    for (String name : args) {
      try (ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream())) {
        out.writeObject(Lib.class.getMethod(name).invoke(null));
        System.out.println("yes");
      } catch (NotSerializableException failure) {
        System.out.println("no");
      }
    }
  }
}
