package org.onosproject.trill.baseline;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Sets;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import javax.servlet.ServletException;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleOperationsContext;
import org.onosproject.net.flow.FlowRuleService;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.http.HttpService;
import org.osgi.service.http.NamespaceException;

/**
 * Times ONOS's flow service alone, on copies of rules that the application installed. It asks for
 * no login, so only {@code tools/bench} loads it, into an ONOS that listens on loopback.
 *
 * <p>POST {@code /bench/mark} notes the rules that exist, {@code /bench/copy} copies those that
 * have come since, and {@code /bench/push} installs the copies, removes them, and answers with the
 * time of the first.
 */
@Component(
        immediate = true,
        service = {})
public final class RawPush {
    private static final String PATH = "/bench";
    private static final int TIMEOUT_SECONDS = 120;

    @Reference CoreService core;
    @Reference FlowRuleService flows;
    @Reference HttpService http;

    private Set<FlowRule> marked = Set.of();
    private List<FlowRule> copies = List.of();

    @Activate
    void activate() throws ServletException, NamespaceException {
        http.registerServlet(
                PATH,
                new HttpServlet() {
                    @Override
                    protected void doPost(HttpServletRequest request, HttpServletResponse response)
                            throws IOException {
                        response.getWriter().print(run(request.getPathInfo()));
                    }
                },
                null,
                null);
    }

    @Deactivate
    void deactivate() {
        http.unregister(PATH);
    }

    private synchronized String run(String step) {
        switch (step) {
            case "/mark":
                marked = installed();
                return "{}";
            case "/copy":
                ApplicationId self = core.registerApplication("org.onosproject.trill-baseline");
                copies =
                        Sets.difference(installed(), marked).stream()
                                .map(rule -> copy(rule, self))
                                .collect(toImmutableList());
                return "{\"rules\": " + copies.size() + "}";
            case "/push":
                long start = System.nanoTime();
                apply(FlowRuleOperations.Builder::add);
                long elapsed = System.nanoTime() - start;
                apply(FlowRuleOperations.Builder::remove);
                return "{\"seconds\": " + elapsed / 1e9 + "}";
            default:
                throw new IllegalArgumentException("the steps are mark, copy and push");
        }
    }

    private Set<FlowRule> installed() {
        Set<FlowRule> rules = new HashSet<>();
        for (FlowEntry entry : flows.getFlowEntriesById(core.getAppId("org.onosproject.trill"))) {
            if (entry.state() != FlowEntry.FlowEntryState.PENDING_REMOVE) {
                rules.add(entry);
            }
        }
        return rules;
    }

    private static FlowRule copy(FlowRule rule, ApplicationId owner) {
        return DefaultFlowRule.builder()
                .forDevice(rule.deviceId())
                .forTable(rule.table())
                .withPriority(rule.priority())
                .withSelector(rule.selector())
                .withTreatment(rule.treatment())
                .makePermanent()
                .fromApp(owner)
                .build();
    }

    /**
     * One operation, which ONOS divides by switch, and completes when each has answered a barrier.
     */
    private void apply(BiConsumer<FlowRuleOperations.Builder, FlowRule> change) {
        FlowRuleOperations.Builder operations = FlowRuleOperations.builder();
        copies.forEach(rule -> change.accept(operations, rule));
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        flows.apply(
                operations.build(
                        new FlowRuleOperationsContext() {
                            @Override
                            public void onSuccess(FlowRuleOperations applied) {
                                done.complete(true);
                            }

                            @Override
                            public void onError(FlowRuleOperations failed) {
                                done.complete(false);
                            }
                        }));
        checkState(
                done.orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS).join(),
                "a switch refused a rule");
    }
}
