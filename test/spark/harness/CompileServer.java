import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;

/** Keeps a Scala compiler warm. A request is one line of tab-separated arguments; the answer is what it prints. */
public class CompileServer {
  public static void main(String[] args) throws Exception {
    System.setErr(System.out);
    Method compile = Class.forName(args[0]).getMethod("process", String[].class);
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String request = requests.readLine(); request != null; request = requests.readLine()) {
      try {
        compile.invoke(null, (Object) request.split("\t"));
      } catch (InvocationTargetException crash) {
        System.out.println("error: the compiler crashed: " + crash.getCause());
      }
      System.out.println("\n<<end>>");
      System.out.flush();
    }
  }
}
