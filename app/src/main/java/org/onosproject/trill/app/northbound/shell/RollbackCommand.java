package org.onosproject.trill.app.northbound.shell;

import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ImmutableChangeRequest;
import org.onosproject.trill.api.config.Catalog;

/** Returns to an earlier version. */
@Service
@Command(
        scope = "onos",
        name = "trill-rollback",
        description = "Returns the configuration and every tenant to an earlier version")
public final class RollbackCommand extends ChangeCommand {
    @Argument(name = "version", required = true, description = "The version to return to")
    private String version = "";

    @Override
    ImmutableChangeRequest request() {
        return super.request().withRollsBackTo(version(version));
    }

    @Override
    UnaryOperator<Catalog> edit() {
        long earlier = version(version);
        CatalogService catalogs = catalogs();
        return present -> catalogs.rollBack(present, earlier);
    }
}
