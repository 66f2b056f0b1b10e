import java.io.*;
import java.net.*;
import java.nio.file.*;
import java.security.Permission;
import java.util.*;
import java.util.concurrent.*;

/**
 * Builds each class that a file lists with its no-argument constructor, and gives it to ObjectOutputStream.
 * Prints NAME, a tab, and yes, no or skipped. The classes can read files, and can do nothing else to the machine.
 */
@SuppressWarnings("removal")
public class Oracle {
  private static final int SECONDS_PER_CLASS = 5;

  static class Sandbox extends SecurityManager {
    private static final String DENIED = "setSecurityManager|setIO|exitVM.*|loadLibrary.*|shutdownHooks|manageProcess";

    @Override public void checkPermission(Permission asked) {
      boolean denied = asked instanceof SocketPermission || asked instanceof URLPermission
          || asked instanceof LinkPermission
          || asked instanceof NetPermission && asked.getName().matches("accessUnixDomainSocket|getNetworkInformation")
          || asked instanceof FilePermission && !asked.getActions().matches("read|readlink")
          || asked instanceof RuntimePermission && asked.getName().matches(DENIED) && !isJdkLibrary(asked);
      if (denied) throw new SecurityException(asked.toString());
    }

    @Override public void checkPermission(Permission asked, Object context) { checkPermission(asked); }

    /** Native code is out of a SecurityManager's reach, so only the JDK's own may load. */
    private boolean isJdkLibrary(Permission asked) {
      return asked.getName().matches("loadLibrary\\.(nio|net|zip|jimage|management|management_ext|extnet)");
    }
  }

  /** Asks the installed manager only: nothing is opened, started or written. */
  static void requireSandbox() {
    SecurityManager manager = System.getSecurityManager();
    List<Runnable> checks = List.of(
        () -> manager.checkConnect("localhost", 1), () -> manager.checkListen(0),
        () -> manager.checkExec("any"), () -> manager.checkWrite("any"), () -> manager.checkDelete("any"));
    for (Runnable check : checks) {
      try {
        check.run();
      } catch (SecurityException expected) {
        continue;
      }
      throw new IllegalStateException("The sandbox does not hold.");
    }
  }

  static String fateOf(String name) throws Exception {
    Object built = Class.forName(name).getConstructor().newInstance();
    try (ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream())) {
      out.writeObject(built);
      return "yes";
    } catch (NotSerializableException failure) {
      return "no";
    }
  }

  public static void main(String[] args) throws Exception {
    List<String> names = Files.readAllLines(Path.of(args[0]));
    PrintStream results = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    System.setSecurityManager(new Sandbox());
    requireSandbox();
    ExecutorService threads = Executors.newCachedThreadPool();
    for (String name : names) {
      Future<String> fate = threads.submit(() -> fateOf(name));
      try {
        results.println(name + "\t" + fate.get(SECONDS_PER_CLASS, TimeUnit.SECONDS));
      } catch (ExecutionException | TimeoutException failure) {
        fate.cancel(true);
        results.println(name + "\tskipped");
      }
    }
    // The sandbox lets nothing exit, so the test ends this process.
    results.println("<<end>>");
    results.flush();
  }
}
