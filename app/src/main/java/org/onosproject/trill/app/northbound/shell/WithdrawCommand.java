package org.onosproject.trill.app.northbound.shell;

import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.Tenant;

/** Withdraws a tenant. */
@Service
@Command(scope = "onos", name = "trill-withdraw", description = "Removes a tenant")
public final class WithdrawCommand extends ChangeCommand {
    @Argument(name = "name", required = true, description = "The tenant")
    @Completion(Completers.TenantNames.class)
    private String name = "";

    @Override
    UnaryOperator<Catalog> edit() {
        parse("name", name, Tenant::checkName).ifPresent(checked -> name = checked);
        errors().check();
        return present -> {
            if (!present.tenants().containsKey(name)) {
                throw new InvalidConfigException("name", name, "there is no such tenant");
            }
            return present.remove(name);
        };
    }
}
