package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.hash.Hashing;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.packet.SystemId;

/** All our RBridges, and the allocation of their system IDs and nicknames. */
public final class RBridges {
    private static final long SYSTEM_ID_MASK = (1L << 48) - 1;
    private static final Pattern DATAPATH_ID = Pattern.compile("of:[0-9a-f]{4}([0-9a-f]{12})");

    private final Context context;
    private final Map<DeviceId, RBridge> byDevice = new LinkedHashMap<>();
    private final Map<SystemId, RBridge> bySystemId = new HashMap<>();

    private final List<RBridge> awaitingFlush = new ArrayList<>();
    private Set<Nickname> foreignNicknames = Set.of();

    public RBridges(Context context) {
        this.context = context;
    }

    public Collection<RBridge> all() {
        return byDevice.values();
    }

    public Stream<Port> ports() {
        return all().stream().flatMap(rbridge -> rbridge.ports().stream());
    }

    /** The links that have a port which is up, in the order of their first such port. */
    public List<Link> upLinks() {
        return ports().filter(Port::isUp)
                .sorted(Port.ORDER)
                .map(Port::link)
                .distinct()
                .collect(toImmutableList());
    }

    public Optional<RBridge> get(DeviceId device) {
        return Optional.ofNullable(byDevice.get(device));
    }

    public Optional<RBridge> get(SystemId systemId) {
        return Optional.ofNullable(bySystemId.get(systemId));
    }

    public Optional<Port> port(ConnectPoint port) {
        return get(port.deviceId()).map(rbridge -> rbridge.port(port.port().toLong()));
    }

    /** Names a switch after its datapath ID where it can, so that captures are easy to read. */
    public RBridge create(DeviceId device) {
        Matcher datapath = DATAPATH_ID.matcher(device.toString());
        long id =
                datapath.matches()
                        ? Long.parseLong(datapath.group(1), 16)
                        : Hashing.sha256()
                                .hashString(device.toString(), StandardCharsets.UTF_8)
                                .asLong();
        while (bySystemId.containsKey(SystemId.of(id & SYSTEM_ID_MASK))) {
            id++;
        }
        SystemId systemId = SystemId.of(id & SYSTEM_ID_MASK);
        return add(
                device,
                systemId,
                context.config()
                        .rbridge(device)
                        .nickname()
                        .orElseGet(() -> freeNickname(systemId)));
    }

    public RBridge add(DeviceId device, SystemId systemId, Nickname nickname) {
        RBridge rbridge = new RBridge(context, device, systemId, nickname, awaitingFlush::add);
        byDevice.put(device, rbridge);
        bySystemId.put(systemId, rbridge);
        return rbridge;
    }

    public void remove(RBridge rbridge) {
        byDevice.remove(rbridge.device());
        bySystemId.remove(rbridge.systemId());
        all().stream()
                .filter(each -> each.successor() == rbridge)
                .forEach(
                        each ->
                                each.setSuccessor(
                                        rbridge.successor() == each ? null : rbridge.successor()));
    }

    /** The RBridges that have a new {@link PendingAck} since the last call. */
    public List<RBridge> takeAwaitingFlush() {
        List<RBridge> taken = List.copyOf(awaitingFlush);
        awaitingFlush.clear();
        return taken;
    }

    /**
     * Gives each RBridge its configured nickname. An RBridge that had been allocated that nickname
     * gets another.
     */
    public void applyConfiguredNicknames() {
        Set<Nickname> configured = configuredNicknames();
        for (RBridge rbridge : all()) {
            Optional<Nickname> wanted = rbridge.config().nickname();
            if (!wanted.equals(Optional.ofNullable(rbridge.lostNickname()))) {
                rbridge.setLostNickname(null);
            }
            if (wanted.isPresent() && rbridge.lostNickname() == null) {
                rbridge.rename(wanted.get());
            } else if (configured.contains(rbridge.nickname())) {
                rbridge.rename(freeNickname(rbridge.systemId()));
            }
        }
    }

    /** The nicknames in the link-state database, which are not allocated. */
    public void setForeignNicknames(Set<Nickname> held) {
        foreignNicknames = held;
    }

    /** Gives another nickname to an RBridge that has lost its own in a collision. */
    public void replaceNickname(RBridge rbridge) {
        rbridge.config().nickname().ifPresent(rbridge::setLostNickname);
        rbridge.rename(freeNickname(rbridge.systemId()));
    }

    private Set<Nickname> configuredNicknames() {
        Set<Nickname> nicknames = new HashSet<>();
        context.config()
                .rbridges()
                .values()
                .forEach(config -> config.nickname().ifPresent(nicknames::add));
        return nicknames;
    }

    private Nickname freeNickname(SystemId systemId) {
        Set<Nickname> taken = configuredNicknames();
        all().forEach(rbridge -> taken.add(rbridge.nickname()));
        long start = systemId.value() & 0xFFFF;
        return IntStream.range(0, Nickname.MAX)
                .mapToObj(step -> Nickname.of(Math.floorMod(start - 1 + step, Nickname.MAX) + 1))
                .filter(
                        nickname ->
                                !taken.contains(nickname) && !foreignNicknames.contains(nickname))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("every nickname is in use"));
    }

    public boolean isConnected(DeviceId device) {
        return get(device).filter(RBridge::isConnected).isPresent();
    }
}
