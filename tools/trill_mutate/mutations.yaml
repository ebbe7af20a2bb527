# The faults that tools/mutate makes, under the headings of docs/conformance.md.
#
#   rule      Words that only one requirement under the heading has.
#   fault     What the product does wrong with the change.
#   file      A source file of api, core, dataplane or tools/onos_trill.
#   from, to  The change. `from` occurs once in the file, whatever its white space.
#   test      Optional: the one test of the row to try.

Appointed Forwarders:
  - rule: One forwarder for each
    fault: A gate opens before the last one has shut
    file: ForwardingStateController.java
    from: '!port.member().isWith(other) && mayForward(other)'
    to: false
  - rule: A new DRB may forward
    fault: A port is appointed for VLANs that it lacks
    file: Appointer.java
    from: port -> port.servableVlans().intersect(vlans)
    to: port -> vlans
  - rule: Losing the election, or
    fault: Appointments survive a change of DRB
    file: DrbElection.java
    from: port.externalNeighbors().revoke();
    to: ''
  - rule: A new winner among
    fault: A change of port counts as a change of DRB
    file: DrbElection.java
    from: before.system() != winner.system()
    to: '!before.equals(winner)'
  - rule: One Hello holds all
    fault: The DRB sends no appointments
    file: HelloSender.java
    from: AppointmentRanges.of(link, port)
    to: List.of()
  - rule: MUST NOT appoint
    fault: The DRB appoints while its timer runs
    file: Appointer.java
    from: '!drb.isListening() ||'
    to: true ||
  - rule: Appointments count only
    fault: Any port appoints
    file: ForeignHellos.java
    from: '&& designated && isDrb'
    to: '&& designated'
  - rule: Appointments count only
    fault: The DRB's other ports appoint
    file: ForeignHellos.java
    from: '!other.isSamePort(sender) && other.compareTo(sender) > 0'
    to: other.system() != sender.system() && other.compareTo(sender) > 0
  - rule: Appointments count only
    fault: Appointments count on any VLAN
    file: ForeignHellos.java
    from: hello.hasAppointments() && designated
    to: hello.hasAppointments()
  - rule: A Hello without appointments
    fault: A Hello without appointments revokes ours
    file: ForeignHellos.java
    from: if (hello.hasAppointments() &&
    to: if (true &&
  - rule: A range appoints only
    fault: A range appoints VLANs that are enabled later
    file: ForeignHellos.java
    from: .intersect(Link.enabledOn(siblings))
    to: ''
  - rule: Designated VLAN SHOULD
    fault: A port may lack its own Designated VLAN
    file: PortReader.java
    from: designated.ifPresent(vlan -> checkEnabled(designatedField, VlanSet.of(vlan), enabled));
    to: ''
  - rule: Every Hello says
    fault: Hellos claim nothing
    file: HelloSender.java
    from: .appointedForwarder(port.gates().appointed().contains(vlan))
    to: .appointedForwarder(false)
  - rule: the DRB has all the link's
    fault: Only the DRB's own VLANs are served
    file: Appointer.java
    from: Maps.transformValues(rbridges, Appointer::servableBy)
    to: >-
      Maps.transformValues(rbridges, ports ->
      servableBy(ports).intersect(link.ownDrb().orElseThrow().servableVlans()))
  - rule: appointments are repeated
    fault: Appointments are sent only while they change
    file: HelloSender.java
    from: '&& appointer.mayAppointOthers(link)'
    to: >-
      && appointer.mayAppointOthers(link) && !link.ports().stream().allMatch(each ->
      each.gates().open().equals(each.gates().appointed()))
  - rule: 83 appointees
    fault: Many appointees draw no warning
    file: ProblemFinder.java
    from: appointees > AppointmentRanges.ADVISED_APPOINTEES
    to: false
  - rule: Needless changes
    fault: VLANs are dealt afresh at each change
    file: VlanBalancer.java
    from: this.held = held;
    to: this.held = taker -> VlanSet.NONE;
  - rule: There MUST be a DRB timer
    fault: There is no DRB timer
    file: InhibitionTimers.java
    from: extend(timer, VlanSet.ALL, duration, cause);
    to: ''
  - rule: There MUST be a DRB timer
    fault: There is no root change timer
    file: Inhibition.java
    from: if (before.isPresent()) {
    to: if (false) {
  - rule: a timer for each VLAN
    fault: All VLANs share one timer
    file: Inhibition.java
    from: inhibit(each, vlans, holdingSeconds * 1000L, cause)
    to: 'inhibit(each, vlans.isEmpty() ? vlans : VlanSet.ALL, holdingSeconds * 1000L, cause)'
  - rule: After a boot
    fault: A new port starts no DRB timer
    file: DrbElection.java
    from: context.holdingTime(), "the port is new to its link"
    to: 0, "the port is new to its link"
  - rule: Becoming DRB
    fault: Becoming DRB starts no timer
    file: DrbElection.java
    from: context.holdingTime(), "its RBridge has become DRB"
    to: 0, "its RBridge has become DRB"
  - rule: Losing the election expires
    fault: The DRB timer runs on after a lost election
    file: DrbElection.java
    from: '} else { port.timers().clear(ForwarderView.Timer.DRB); }'
    to: '}'
  - rule: A claim sets its
    fault: A later claim shortens the timer
    file: InhibitionTimers.java
    from: old.until > added.until
    to: false
  - rule: VLAN timers MUST be kept
    fault: Only a forwarder keeps VLAN timers
    file: Inhibition.java
    from: port.timers().extend(ForwarderView.Timer.VLAN, vlans, duration, cause)
    to: port.timers().extend(ForwarderView.Timer.VLAN, vlans.intersect(port.gates().appointed()), duration, cause)
  - rule: A newly enabled
    fault: A newly enabled VLAN opens at once
    file: Inhibition.java
    from: admit(each, enabled,
    to: admit(each, VlanSet.NONE,
  - rule: A root change inhibits
    fault: A port's own rootChangeInhibition is ignored
    file: Inhibition.java
    from: port.config().rootChangeInhibition().orElse(context.config().rootChangeInhibition())
    to: context.config().rootChangeInhibition()
  - rule: Timers merge
    fault: No timer is merged
    file: LinkDiscovery.java
    from: election.mergeTimers(link);
    to: ''
  - rule: Timers merge
    fault: The DRB timer is never merged
    file: DrbElection.java
    from: if (!context.draftTiming()) { kinds.remove
    to: if (true) { kinds.remove
  - rule: Timers merge
    fault: Confirmed handover merges no VLAN timer
    file: DrbElection.java
    from: kinds.remove(ForwarderView.Timer.DRB);
    to: kinds.clear();
  - rule: An inhibited forwarder neither
    fault: An inhibited forwarder stops claiming
    file: HelloSender.java
    from: .appointedForwarder(port.gates().appointed().contains(vlan))
    to: .appointedForwarder(port.gates().open().contains(vlan))
  - rule: An inhibited forwarder neither
    fault: Timers shut no gate
    file: ForwardingStateController.java
    from: reasons.addAll(port.timers().blockReasons());
    to: ''
  - rule: A suspended, trunk
    fault: A suspended port serves stations
    file: DrbElection.java
    from: '&& port.facesStations() && !port.isSuspended()'
    to: '&& port.facesStations()'
  - rule: A suspended, trunk
    fault: A trunk port serves stations
    file: Port.java
    from: return mode != PortConfig.Mode.TRUNK && mode != PortConfig.Mode.P2P
    to: return mode != PortConfig.Mode.P2P
  - rule: One RBridge's ports share
    fault: Each port gets all its RBridge's VLANs
    file: VlanBalancer.java
    from: return given.getOrDefault(taker, VlanSet.NONE);
    to: >-
      return taker instanceof org.onosproject.trill.core.link.model.Port ? taken : given.getOrDefault(taker,
      VlanSet.NONE);
  - rule: A claim inhibits the VLANs
    fault: A claim misses the VLAN that it was sent on
    file: Claims.java
    from: IntStream.of(hello.outerVlan(), arrivedOn)
    to: IntStream.of(arrivedOn)
  - rule: A claim inhibits the VLANs
    fault: Mapped VLANs get two forwarders
    file: Appointer.java
    from: link.mapped().forEach(set -> giveWhole(set, free, choice));
    to: ''
  - rule: A claim sets its
    fault: Claims past the rate limit are dropped unread
    file: ForeignHellos.java
    from: defer(port, frame, hello); return PacketDisposition.CONTROL_RATE_LIMITED;
    to: return PacketDisposition.CONTROL_RATE_LIMITED;
  - rule: A claim sets its
    fault: A burst of claims inhibits only when the switch reports its drops
    file: ForeignHellos.java
    from: pastLimit.forEach(this::controlFramesLost);
    to: ''
  - rule: A claim sets its
    fault: A second DRB disputes only the VLANs whose Hellos are read
    file: ForeignHellos.java
    from: (secondDrb && !claims.isEmpty())
    to: 'false'
  - rule: appointments end with a change
    fault: Appointments always survive a change of the DRB's port
    file: DrbElection.java
    from: '&& !appointer.isSamePort(winner)'
    to: '&& false'
  - rule: Hello reduction)
    fault: Hello reduction is used towards RBridges that we cannot hear
    file: HelloSender.java
    from: askingForBudget += vlans;
    to: vlans = 0;
    test: AdjacencyTest.aPeerThatWeCannotHearGetsEveryClaimThreeTimesInAHoldingTime

Fine-grained labels:
  - rule: A frame leaves only
    fault: Transit misreads the second tag
    file: TransitRules.java
    from: actions().writeMetadata(label.low(), Metadata.LOW_PART)
    to: actions().writeMetadata(0, Metadata.LOW_PART)
  - rule: A label is two C-tags
    fault: X may be 4095
    file: Profile.java
    from: return this == RFC || VlanSet.isVlan(label.high());
    to: return true;
  - rule: An ST RBridge carries
    fault: A single-tag RBridge drops labelled floods
    file: SingleTagFloods.java
    from: tag.labelled.put(flood.label(), flood);
    to: ''
  - rule: While an ST edge
    fault: A conflict shuts no gate
    file: SingleTagConflicts.java
    from: conflicts(port.config().label(vlan), vlans)
    to: false
  - rule: While an ST edge
    fault: VLAN X opens before (X.Y) has shut
    file: SingleTagConflicts.java
    from: VlanSet.ALL.minus(announced).union(draining)
    to: VlanSet.NONE
  - rule: remove extra C-tags
    fault: The switch does not look for a second tag
    file: IngressRules.java
    from: actions().pushVlan().pushMpls().popMpls(ethertype), Table.EXTRA_TAG
    to: actions(), Table.PRIORITY
    test: IsolationPropertyTest.framesReachTheReceiversOfTheirLabelAndNoTrunkWithoutOne
  - rule: remove extra C-tags
    fault: The slow path keeps extra tags
    file: NativeSlowPath.java
    from: ImmutableEthernetFrame.copyOf(frame).withTags(tags)
    to: >-
      ImmutableEthernetFrame.copyOf(frame).withTags(com.google.common.collect.Iterables.concat(tags,
      com.google.common.collect.Iterables.skip(frame.tags(), 1)))
  - rule: MUST map C-VLAN
    fault: Ingress ignores the mapping
    file: IngressRules.java
    from: .writeMetadata(Metadata.of(ingress.label()), Metadata.ALL)
    to: .writeMetadata(Metadata.of(org.onosproject.trill.api.Label.vlan(ingress.vlan())), Metadata.ALL)
  - rule: The second tag MUST
    fault: The second tag loses the priority
    file: IngressRules.java
    from: actions().popVlan().pushVlan().setVlanPcp(priority)
    to: actions().popVlan().pushVlan().setVlanPcp((byte) 0)
  - rule: The second tag MUST
    fault: The first tag has the original priority
    file: IngressRules.java
    from: setVlanPcp(mapped.byteValue())
    to: setVlanPcp(original.byteValue())
  - rule: serial unicast SHOULD
    fault: Serial unicast goes to every edge of the label
    file: Floods.java
    from: serialCopies(index, egresses)
    to: serialCopies(index, members)
  - rule: Transit MUST take the priority
    fault: Transit loses the first tag's priority
    file: TransitRules.java
    from: actions().pushVlan().setVlanPcp(priority).setTunnelId(Mark.FROM_TRUNK)
    to: actions().pushVlan().setVlanPcp((byte) 0).setTunnelId(Mark.FROM_TRUNK)
  - rule: Labels use the same trees
    fault: Labels pass the reverse-path check on any port
    file: TransitRules.java
    from: encapsulated().matchInPort(path.port())
    to: '(fine ? encapsulated() : encapsulated().matchInPort(path.port()))'
  - rule: prune by the whole label
    fault: A label is flooded on the whole tree
    file: Floods.java
    from: return new Subtree(on, members, fine);
    to: >-
      return new Subtree(on, java.util.stream.IntStream.range(0, graph.size()).filter(each -> members.contains(each)
      || on.uplink(each) != null).boxed().collect(java.util.stream.Collectors.toSet()), fine);
  - rule: Transit SHOULD prune by listeners
    fault: A group crosses every trunk of its label
    file: Floods.java
    from: subtree.prunedTo(egresses)
    to: subtree.branches()
  - rule: An edge of (X.Y)
    fault: VLAN X is not announced
    file: LspOriginator.java
    from: labels.stream().filter(Label::isFine)
    to: labels.stream().filter(label -> false)
  - rule: An edge of (X.Y)
    fault: VLAN X lacks a router flag
    file: LspOriginator.java
    from: ImmutableInterest.of(any, any, true, true)
    to: ImmutableInterest.of(any, any, true, false)
  - rule: Egress MUST map label
    fault: The slow path egresses in the VLAN of the second tag
    file: NativeSlowPath.java
    from: ImmutableEthernetFrame.copyOf(frame).withTags(tags)
    to: ImmutableEthernetFrame.copyOf(frame)
  - rule: Known unicast leaves
    fault: The slow path floods known unicast
    file: TrillSlowPath.java
    from: .flatMap(this::egressPort)
    to: .flatMap(this::egressPort).filter(port -> false)
  - rule: in TRILL unicast MUST
    fault: A broadcast in TRILL unicast is dropped
    file: TransitRules.java
    from: Table.BRANCH, FlowPriority.FALLBACK, tagged(),
    to: >-
      Table.BRANCH, FlowPriority.FALLBACK, tagged().matchEthDstMasked(org.onlab.packet.MacAddress.ZERO,
      org.onlab.packet.MacAddress.valueOf(1L << 40)),
  - rule: in TRILL unicast MUST
    fault: The slow path forwards a broadcast in TRILL unicast
    file: TrillSlowPath.java
    from: Discard.NO_RECEIVER.unless(!egressPorts(inner).isEmpty());
    to: >-
      if (inner.untagged().destination().isBroadcast()) { for (PortNumber out : flood(inner.label(),
      inner).orElseThrow().branches()) { if (!out.equals(at.number())) { forward(out, ALL_RBRIDGES); } } }
  - rule: Support is announced in LSPs
    fault: Support for labels is not read
    file: Capabilities.java
    from: return (word() & LABELS) != 0;
    to: return false;
  - rule: The reserved bits of INT-LABEL
    fault: INT-LABEL is sent with a reserved bit
    file: LspCodec.java
    from: value.u8(flags).u24
    to: value.u8(flags | 1).u24
  - rule: The reserved bits of INT-LABEL
    fault: GLMAC-ADDR is sent with a reserved bit
    file: LspCodec.java
    from: ByteWriter value = new ByteWriter().u16(0); if (label.isFine())
    to: ByteWriter value = new ByteWriter().u16(0x8000); if (label.isFine())
  - rule: The reserved bits of INT-LABEL
    fault: A reserved bit of INT-LABEL is read as the bitmap flag
    file: LspReader.java
    from: (flags & LspCodec.BITMAP) != 0
    to: (flags & 0x3F) != 0
  - rule: The reserved bits of INT-LABEL
    fault: A reserved bit of GLMAC-ADDR is read as a topology
    file: LspReader.java
    from: '!IsIs.readIsBaseTopology(in)'
    to: in.u16() != 0
  - rule: labelled frames MUST be discarded at a port
    fault: Every route carries labels
    file: Routing.java
    from: carryLabels(from, nextHops) && carryLabels(from, alternates)
    to: 'true'
  - rule: labelled frames MUST be discarded at a port
    fault: The switch routes labels on every route
    file: RouteRules.java
    from: fine && !route.carriesLabels()
    to: 'false'

Header options:
  - rule: MUST detect critical
    fault: A critical hop-by-hop option is ignored
    file: Options.java
    from: Discard.CRITICAL_HOP_BY_HOP.unless(!hasCriticalHopByHop());
    to: ''
  - rule: MUST detect critical
    fault: A critical ingress-to-egress option is ignored
    file: Options.java
    from: Discard.CRITICAL_INGRESS_TO_EGRESS.unless(!hasCriticalIngressToEgress(implemented));
    to: ''
  - rule: MUST detect critical
    fault: The adapter ignores the bits that it does not know
    file: from_wire.h
    from: if (flags != flags_word(port, in->note)) return false;
    to: ''
    test: test_options_are_handled_where_they_apply[a critical hop-by-hop bit]
  - rule: MUST forward immutable
    fault: Transit removes ingress-to-egress options
    file: Options.java
    from: return options;
    to: >-
      tlvs.removeIf(tlv -> tlv.ingressToEgress() && tlv.type() == 1 && !tlv.critical()); return
      ImmutableOptions.copyOf(options).withTlvs(tlvs);
  - rule: A change to a mutable
    fault: Transit clears the value of a mutable option
    file: Options.java
    from: Arrays.copyOf(tlv.value(), tlv.size() - 2)
    to: 'Arrays.copyOf(tlv.mutable() && tlv.ingressToEgress() ? new byte[0] : tlv.value(), tlv.size() - 2)'
  - rule: keep Op-Length right
    fault: The adapter keeps the Op-Length of a Flow ID that it has removed
    file: to_wire.h
    from: bpf_htons(words << OP_LENGTH_SHIFT)
    to: 'bpf_htons((words && out->note & NOTE_PRESENT ? 3 : words) << OP_LENGTH_SHIFT)'
    test: test_op_length_shrinks_when_transit_removes_the_flow_id
  - rule: keep Op-Length right
    fault: The slow path counts only the first word
    file: TrillData.java
    from: words << OP_LENGTH_SHIFT
    to: Math.min(words, 1) << OP_LENGTH_SHIFT
  - rule: MUST copy unknown immutable
    fault: Transit removes unknown hop-by-hop options
    file: Options.java
    from: return options;
    to: >-
      tlvs.removeIf(tlv -> !tlv.ingressToEgress() && tlv.type() == 1 && !tlv.critical()); return
      ImmutableOptions.copyOf(options).withTlvs(tlvs);
  - rule: SHOULD NOT add a critical
    fault: The adapter adds a critical bit
    file: to_wire.h
    from: bpf_htonl(flags_word(port, out->note))
    to: 'bpf_htonl(flags_word(port, out->note) | (out->note & NOTE_PRESENT ? 0 : 0x40008000))'
    test: test_ingress_adds_the_ecn_bits_and_no_other
  - rule: Unused bits of a new area
    fault: The adapter sets an unused bit
    file: to_wire.h
    from: bpf_htonl(flags_word(port, out->note))
    to: bpf_htonl(flags_word(port, out->note) | !(out->note & NOTE_PRESENT))
    test: test_ingress_adds_the_ecn_bits_and_no_other
  - rule: MUST copy bits 2 to 31
    fault: Transit clears the last eight bits
    file: Options.java
    from: Integer.toUnsignedLong(firstWord())
    to: Integer.toUnsignedLong(firstWord() & ~0xFF)
  - rule: MUST copy bits 2 to 31
    fault: Transit removes an area without TLVs
    file: TrillSlowPath.java
    from: ImmutableTrillData.copyOf(data).withHopCount(data.hopCount() - 1)
    to: >-
      ImmutableTrillData.copyOf(data).withHopCount(data.hopCount() - 1).withOptions(data.options().filter(area ->
      !area.tlvs().isEmpty() || area.bits() == 0))
  - rule: whose IE, NC or MT
    fault: The flags of a Flow ID are not checked
    file: OptionTlv.java
    from: Discard.OPTION_FLAGS.unless(!ingressToEgress() && !critical() && mutable());
    to: ''
  - rule: Length MUST NOT pass
    fault: A value past the end is cut short
    file: Options.java
    from: Discard.OPTION_OVERRUN.unless(length <= area.remaining());
    to: length = Math.min(length, area.remaining());
  - rule: 121 to 127
    fault: A reserved Length is not refused as such
    file: Options.java
    from: Discard.OPTION_LENGTH_RESERVED.unless(length <= OptionTlv.MAX_LENGTH);
    to: ''
  - rule: TLVs MUST ascend
    fault: TLVs out of order are sorted
    file: Options.java
    from: Discard.OPTION_ORDER.unless(tlv.firstByte() > previous); previous = tlv.firstByte(); tlvs.add(tlv);
    to: previous = tlv.firstByte(); tlvs.add(tlv); tlvs.sort(comparingInt(OptionTlv::firstByte));
  - rule: TLVs MUST ascend
    fault: A repeated TLV is skipped
    file: Options.java
    from: Discard.OPTION_REPEATED.unless(tlv.firstByte() != previous);
    to: if (tlv.firstByte() == previous) { continue; }
  - rule: Padding MUST
    fault: Padding is not checked
    file: Options.java
    from: Discard.OPTION_PADDING.unless(area.u8() == 0);
    to: area.u8();
  - rule: summary bits MUST
    fault: The summary is not checked
    file: Options.java
    from: Discard.OPTION_SUMMARY.unless(options.firstWord() == word);
    to: ''
  - rule: ECN SHOULD be on
    fault: ECN is off by default
    file: RBridgeConfig.java
    from: public boolean ecn() { return true;
    to: public boolean ecn() { return false;
  - rule: Ingress MUST copy the ECN
    fault: The adapter writes ECT(0) for every capable packet
    file: to_wire.h
    from: out->note = NOTE_OPTIONS | ecn;
    to: 'out->note = NOTE_OPTIONS | (ecn ? ECT_0 : ecn);'
    test: test_ingress_adds_the_ecn_bits_and_no_other
  - rule: MUST mark an ECN
    fault: The adapter marks nothing
    file: to_wire.h
    from: 'out->note |= port->cce_flag ? NOTE_CCE : CE;'
    to: ''
    test: test_congestion_in_transit_marks_the_packets_that_the_receiver_gets
  - rule: Egress copies the ECN
    fault: The slow path leaves the packet as it is
    file: Ecn.java
    from: '? frame : result.writtenTo(frame)'
    to: '? frame : frame'
  - rule: A Flow ID SHOULD NOT
    fault: The slow path removes a Flow ID
    file: TrillSlowPath.java
    from: ImmutableTrillData.copyOf(data).withHopCount(data.hopCount() - 1)
    to: >-
      ImmutableTrillData.copyOf(data).withHopCount(data.hopCount() - 1).withOptions(data.options().filter(area ->
      area.flowId().isEmpty()))
  - rule: A Flow ID SHOULD NOT
    fault: The adapter changes a Flow ID
    file: to_wire.h
    from: stir(&in->inner.source, &out.flow.id);
    to: stir(&in->inner.source, &out.flow.id); out.flow.id.bytes[0] = 0;
    test: test_a_frame_in_transit_comes_back_from_the_carriage_as_it_was
  - rule: A short ID SHOULD
    fault: The slow path uses the high bytes of a Flow ID
    file: TrillData.java
    from: .flatMap(Options::flowId)
    to: .flatMap(Options::flowId).map(id -> Arrays.copyOf(id, 4))
  - rule: A short ID SHOULD
    fault: The adapter leaves out the low byte of a Flow ID
    file: frames.h
    from: for (int i = 1; i < 6; i++)
    to: for (int i = 1; i < 5; i++)
    test: test_flow_ids_that_differ_in_the_last_byte_alone_take_both_paths
  - rule: A short ID SHOULD
    fault: The adapter makes a short ID that is left-justified
    file: to_wire.h
    from: '&hash, sizeof(out->flow.id));'
    to: '&hash, 4);'
    test: test_ingress_names_flows_and_transit_spreads_them
  - rule: IE MUST be 0
    fault: A Flow ID may be ingress-to-egress
    file: OptionTlv.java
    from: '!ingressToEgress() && !critical() && mutable()'
    to: '!critical() && mutable()'
  - rule: IE MUST be 0
    fault: A Flow ID may be immutable
    file: OptionTlv.java
    from: '!ingressToEgress() && !critical() && mutable()'
    to: '!ingressToEgress() && !critical()'
  - rule: IE MUST be 0
    fault: A Flow ID may have any length
    file: OptionTlv.java
    from: value.length == FLOW_ID_LENGTH
    to: true
  - rule: Additional Flags MUST NOT
    fault: Additional Flags may end in zero
    file: OptionTlv.java
    from: '&& value[value.length - 1] != 0'
    to: ''
  - rule: Additional Flags MUST NOT
    fault: Additional Flags may be mutable
    file: OptionTlv.java
    from: Discard.OPTION_FLAGS.unless(!mutable());
    to: ''
  - rule: Support is announced in Hellos
    fault: ECN is announced although it is off
    file: Capabilities.java
    from: '(ecn ? profile.ecnFlags() & PORT_FLAGS : 0)'
    to: (profile.ecnFlags() & PORT_FLAGS)

ARP and neighbour discovery:
  - rule: SEND request
    fault: Options are ignored
    file: AddressMessageReader.java
    from: message.hasOtherOptions(true)
    to: message.hasOtherOptions(false)
  - rule: changed binding
    fault: A check asks for another address
    file: AddressChecks.java
    from: AddressFrames.queriesToAll(binding.ip)
    to: AddressFrames.queriesToAll(AddressFrames.IPV4_QUERIER)
  - rule: advertisement's source
    fault: The answer comes from the campus's address
    file: AddressFrames.java
    from: packet(request.senderMac(), owner, address,
    to: packet(request.senderMac(), owner, IPV6_QUERIER,
  - rule: unknown address
    fault: A request that is not held is dropped
    file: ArpSuppression.java
    from: if (request && !taken)
    to: if (request && table == null)
  - rule: its link fails
    fault: A binding outlives its station
    file: AddressTables.java
    from: stations.find(table.label, binding.mac).isEmpty()
    to: false
  - rule: not refreshed
    fault: A binding does not age
    file: AddressTables.java
    from: context.now() - binding.heardAt >= age()
    to: false

The base protocol and IS-IS:
  - rule: A full adjacency table
    fault: A full table refuses every newcomer
    file: ForeignHellos.java
    from: '!table.makeRoomFor(sender,'
    to: (before.isEmpty() && table.all().size() >= NeighborTable.LIMIT) || !table.makeRoomFor(sender,
  - rule: fails the MTU test
    fault: Every link passes the MTU test
    file: MtuTest.java
    from: return tested() >= MINIMUM;
    to: return true;
  - rule: bypasses the pseudonode
    fault: The bypass flag is always set
    file: HelloSender.java
    from: '&& port.link().pseudonode().isEmpty()'
    to: ''
  - rule: the DRB's LAN ID
    fault: Neighbours on any VLAN are listed
    file: HelloSender.java
    from: .filter(ExternalNeighbor::onDesignatedVlan)
    to: ''
  - rule: the DRB's LAN ID
    fault: The LAN ID is our own
    file: HelloSender.java
    from: port.link().lanId().orElseGet(() -> LanIds.preferred(port))
    to: LanIds.preferred(port)
  - rule: through Initializing
    fault: The handshake skips Initializing
    file: HelloSender.java
    from: 'twoWay ? Hello.ThreeWay.UP : Hello.ThreeWay.INITIALIZING'
    to: Hello.ThreeWay.UP
  - rule: reports no enabled
    fault: A trunk reports its VLANs
    file: HelloSender.java
    from: return port.facesStations() ? ifItFits
    to: return true ? ifItFits
  - rule: A newer LSP is flooded
    fault: An older LSP gets no answer
    file: UpdateProcess.java
    from: circuit.send(id); return
    to: return
  - rule: in CSNPs
    fault: What a CSNP lacks is not sent
    file: UpdateProcess.java
    from: '!lsp.isPurge() && !listed.contains(lsp.id())'
    to: false
  - rule: Lost LSPs
    fault: No CSNP is sent
    file: Circuit.java
    from: pdus.add(encode(csnps.remove()));
    to: ''
  - rule: A newer copy of our own
    fault: A newer copy of our LSP stands
    file: UpdateProcess.java
    from: superseded.merge(id, theirs.sequence(), Math::max);
    to: ''
  - rule: After the last sequence
    fault: The last sequence number withdraws nothing
    file: UpdateProcess.java
    from: purge(id, last, null);
    to: ''
  - rule: under one sequence number
    fault: The later of two LSPs under one number wins
    file: UpdateProcess.java
    from: (isOurs || contradicts)
    to: isOurs
  - rule: ages out
    fault: An LSP that ages out is dropped in silence
    file: UpdateProcess.java
    from: purge(lsp.id(), lsp.pdu().entry().sequence(), lsp.source().orElse(null));
    to: database.remove(lsp.id());
  - rule: renewed in time
    fault: An LSP that vanishes is not purged
    file: UpdateProcess.java
    from: '!lsp.isPurge() && !own.containsKey(lsp.id())'
    to: false
  - rule: E-L1FS
    fault: Hellos do not announce the scope
    file: HelloSender.java
    from: .extendedFlooding(true)
    to: .extendedFlooding(false)
  - rule: gives the root bridges
    fault: No root bridge is announced
    file: LspOriginator.java
    from: roots = rootBridges(rbridge);
    to: roots = com.google.common.collect.ImmutableSetMultimap.of();
  - rule: keeps a nickname
    fault: The lower ID keeps a nickname
    file: NicknameClaim.java
    from: holder().compareTo(other.holder()) > 0
    to: holder().compareTo(other.holder()) < 0
  - rule: covers Apad
    fault: The digest covers zeros in place of Apad
    file: Authentication.java
    from: covered.putInt(at + offset, APAD);
    to: covered.putInt(at + offset, 0);
  - rule: without the right digest
    fault: Any digest passes
    file: Authentication.java
    from: '&& MessageDigest.isEqual(value.rest(), digest(hmac, pdu, value.position()))'
    to: ''
  - rule: The Key ID chooses
    fault: Only the key that signs verifies
    file: Authentication.java
    from: IsisKey key = keys.get(id);
    to: 'IsisKey key = active != null && active.id() == id ? active : null;'
  - rule: default metric
    fault: The metric ignores the bit rate
    file: OwnLinkState.java
    from: '(speed > 0 ? speed : ASSUMED_SPEED)'
    to: ASSUMED_SPEED
  - rule: Routes are the shortest
    fault: The overload bit is ignored
    file: Graph.java
    from: return standard && node(index).overloaded();
    to: return false;
  - rule: sets the overload bit
    fault: The overload bit is never set
    file: LspOriginator.java
    from: .withOverloaded(overloaded)
    to: .withOverloaded(false)
  - rule: the same roots
    fault: An overloaded RBridge may be a root
    file: Roots.java
    from: prefer(named, node -> !node.overloaded())
    to: prefer(named, node -> true)
  - rule: The reverse-path check names
    fault: The sender on a LAN is not checked
    file: TrillSlowPath.java
    from: path.sender() == null || sender.equals(path.sender())
    to: true
    test: ForeignSlowPathTest.aPortOnALanChecksTheSenderAndTellsItsAdapterTo
  - rule: fails a test on receipt
    fault: TRILL Data is taken from any sender
    file: TrillSlowPath.java
    from: port.neighbours().contains(frame.source())
    to: true
    test: TrillDataPathTest.onlyAnAdjacentRBridgeOnATrunkIsHeard
