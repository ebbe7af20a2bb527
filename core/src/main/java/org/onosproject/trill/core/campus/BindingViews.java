package org.onosproject.trill.core.campus;

import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.ImmutableBindingView;
import org.onosproject.trill.api.view.ImmutableLabelView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;

/** Shows operators the bindings of ARP suppression, and whether it works in each label. */
final class BindingViews {
    private final Planner planner;
    private final SuppressedGates gates;
    private final AddressTables tables;

    BindingViews(Planner planner, SuppressedGates gates, AddressTables tables) {
        this.planner = planner;
        this.gates = gates;
        this.tables = tables;
    }

    Page<BindingView> bindings(Query query) {
        List<Map.Entry<AddressTable, AddressBinding>> found = new ArrayList<>();
        tables.all().stream()
                .filter(table -> query.passes(table.label) && gates.labels().contains(table.label))
                .sorted(comparing(table -> table.label))
                .forEach(
                        table ->
                                table.all().stream()
                                        .filter(each -> passes(query, table, each))
                                        .sorted(comparing(each -> each.ip))
                                        .forEach(each -> found.add(Map.entry(table, each))));
        return Page.of(found, query, each -> view(each.getKey(), each.getValue()));
    }

    private boolean passes(Query query, AddressTable table, AddressBinding binding) {
        MacAddress rival = binding.rival;
        return (query.passes(binding.mac) || (rival != null && query.passes(rival)))
                && !tables.hasEnded(table, binding)
                && query.passes(endpoint(table, binding).port());
    }

    private Endpoint endpoint(AddressTable table, AddressBinding binding) {
        return tables.station(table, binding.mac).map(MacEntry::endpoint).orElse(binding.endpoint);
    }

    private BindingView view(AddressTable table, AddressBinding binding) {
        String reason = tables.whyFlooded(table, binding).orElse(null);
        Endpoint at = endpoint(table, binding);
        BindingView.State flooded =
                binding.rival == null ? BindingView.State.UNVERIFIED : BindingView.State.CONFLICT;
        return ImmutableBindingView.builder()
                .label(table.label)
                .ip(binding.ip.toString())
                .mac(binding.mac)
                .port(at.port())
                .vlan(at.vlan())
                .state(reason == null ? BindingView.State.VERIFIED : flooded)
                .reason(reason)
                .rival(binding.rival)
                .build();
    }

    LabelView withSuppression(LabelView view) {
        Label label = view.label();
        Collection<Attachment> all = planner.attachments(label);
        if (all.stream().limit(1).noneMatch(gates::isConfigured)) {
            return view;
        }
        String obstacle =
                planner.foreignMembers(label).isEmpty()
                        ? tables.of(label).map(table -> table.obstacle).orElse(null)
                        : AddressTable.FOREIGN;
        String paused =
                all.stream()
                        .map(Attachment::endpoint)
                        .filter(gates::isPaused)
                        .findFirst()
                        .map(
                                at ->
                                        "paused at "
                                                + TrillJson.text(at.port())
                                                + ", which sends too much")
                        .orElse("on");
        return ImmutableLabelView.copyOf(view)
                .withArpSuppression(obstacle == null ? paused : "flooding, because " + obstacle);
    }
}
