package org.onosproject.trill.app.northbound.shell;

import java.security.AccessController;
import javax.security.auth.Subject;
import org.apache.karaf.jaas.boot.principal.RolePrincipal;
import org.apache.karaf.shell.support.CommandException;

/**
 * Checks the roles of the shell's user. Karaf lets anybody run a command that its access list for
 * the scope "onos" does not name, and that list is a file of ONOS's.
 */
final class ShellRoles {
    private ShellRoles() {}

    static void requireAdmin() throws CommandException {
        if (!holds("admin")) {
            throw new CommandException(
                    "a change needs the role admin; a viewer can read, trace and make dry runs");
        }
    }

    static void requireViewer() throws CommandException {
        if (!holds("admin") && !holds("viewer")) {
            throw new CommandException("this needs the role admin or viewer");
        }
    }

    private static boolean holds(String role) {
        Subject user = Subject.getSubject(AccessController.getContext());
        return user != null
                && user.getPrincipals(RolePrincipal.class).stream()
                        .anyMatch(held -> held.getName().equals(role));
    }
}
