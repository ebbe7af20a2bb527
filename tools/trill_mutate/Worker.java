import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/**
 * Answers each line of its input with one line. A request is "compile FOLDER FILE" or "test FOLDER
 * CLASS METHOD", with tabs between the words. The arguments are the folders of the built classes,
 * and the jars that the compiler must not see.
 */
public final class Worker {
    private Worker() {}

    public static void main(String[] built) throws IOException, ClassNotFoundException {
        PrintStream answers = System.out;
        System.setOut(System.err);
        BufferedReader requests =
                new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            String[] words = line.split("\t", -1);
            answers.println(
                    words[0].equals("compile")
                            ? compile(built, words[1], words[2])
                            : test(built, words[1], words[2], words[3]));
        }
    }

    private static String compile(String[] built, String folder, String file) {
        String[] folders =
                Arrays.stream(built).filter(each -> !each.endsWith(".jar")).toArray(String[]::new);
        String path = String.join(":", folders) + ":" + System.getProperty("java.class.path");
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        String[] options = {"-proc:none", "-implicit:none", "-cp", path, "-d", folder, file};
        return ToolProvider.getSystemJavaCompiler().run(null, errors, errors, options) == 0
                ? "compiled"
                : errors.toString(StandardCharsets.UTF_8).replaceAll("\\s+", " ");
    }

    /** A new class loader reads the folder first. An empty method stands for all of the class. */
    private static String test(String[] built, String folder, String name, String method)
            throws IOException, ClassNotFoundException {
        List<URL> path = new ArrayList<>(List.of(new File(folder).toURI().toURL()));
        for (String each : built) {
            path.add(new File(each).toURI().toURL());
        }
        try (URLClassLoader loader = new URLClassLoader(path.toArray(new URL[0]))) {
            Thread.currentThread().setContextClassLoader(loader);
            Class<?> type = loader.loadClass(name);
            LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request();
            if (method.isEmpty()) {
                request.selectors(DiscoverySelectors.selectClass(type));
            }
            Arrays.stream(type.getDeclaredMethods())
                    .filter(each -> each.getName().equals(method))
                    .forEach(
                            each -> request.selectors(DiscoverySelectors.selectMethod(type, each)));
            SummaryGeneratingListener listener = new SummaryGeneratingListener();
            LauncherFactory.create().execute(request.build(), listener);
            return verdict(listener.getSummary());
        }
    }

    /** A class that does not link says nothing about the rule. */
    private static String verdict(TestExecutionSummary summary) {
        for (TestExecutionSummary.Failure failure : summary.getFailures()) {
            if (failure.getException() instanceof LinkageError) {
                return "the built classes are out of date: " + failure.getException();
            }
        }
        if (summary.getTestsFailedCount() > 0) {
            return "failed";
        }
        return summary.getTestsSucceededCount() > 0 ? "passed" : "no test ran";
    }
}
