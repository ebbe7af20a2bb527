package org.onosproject.trill.app.northbound.shell;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Principal;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.security.auth.Subject;
import org.apache.karaf.jaas.boot.principal.RolePrincipal;
import org.apache.karaf.jaas.boot.principal.UserPrincipal;
import org.apache.karaf.shell.api.action.Action;
import org.apache.karaf.shell.api.action.Command;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Runs every command of the package, so also one that is added later. */
class ShellRolesTest {
    private static final List<Class<?>> COMMANDS = new ArrayList<>();

    @BeforeAll
    static void findCommands() throws IOException, ClassNotFoundException {
        String shell = TrillCommand.class.getPackageName();
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(Path.of("target/classes", shell.replace('.', '/')))) {
            for (Path file : files) {
                Class<?> type =
                        Class.forName(shell + "." + MoreFiles.getNameWithoutExtension(file));
                if (type.isAnnotationPresent(Command.class)) {
                    COMMANDS.add(type);
                }
            }
        }
    }

    /** A command that gets past the check fails later, since it has no arguments or services. */
    private static boolean isRefused(Class<?> command) {
        Throwable failure =
                catchThrowable(() -> ((Action) command.getConstructor().newInstance()).execute());
        return String.valueOf(failure).contains("needs the role");
    }

    private static List<String> permitted() {
        return COMMANDS.stream()
                .filter(command -> !isRefused(command))
                .map(command -> command.getAnnotation(Command.class).name())
                .collect(toImmutableList());
    }

    private static List<String> permitted(Principal... principals) {
        PrivilegedAction<List<String>> all = ShellRolesTest::permitted;
        return Subject.doAs(new Subject(true, Set.of(principals), Set.of(), Set.of()), all);
    }

    @Test
    void anAdministratorRunsEveryCommand() {
        assertThat(permitted(new RolePrincipal("admin")))
                .hasSameSizeAs(COMMANDS)
                .contains("trill-drain", "trill-dismiss");
    }

    @Test
    void aViewerRunsOnlyThoseThatRead() {
        assertThat(permitted(new RolePrincipal("viewer"), new RolePrincipal("manager")))
                .containsExactlyInAnyOrder(
                        "trill-show",
                        "trill-trace",
                        "trill-history",
                        "trill-ping",
                        "trill-verify",
                        "trill-counters",
                        "trill-events");
    }

    @Test
    void nobodyElseRunsAny() {
        assertThat(permitted(new RolePrincipal("trill-wire"), new RolePrincipal("ssh"))).isEmpty();
        assertThat(permitted(new UserPrincipal("admin"))).isEmpty();
        assertThat(permitted()).isEmpty();
    }
}
