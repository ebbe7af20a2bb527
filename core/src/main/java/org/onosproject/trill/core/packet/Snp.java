package org.onosproject.trill.core.packet;

import com.google.common.collect.Range;
import java.util.List;
import java.util.Optional;
import org.immutables.value.Value;

/** A complete or a partial sequence numbers PDU (ISO 10589 sections 9.10 and 9.12). */
@Value.Immutable
public interface Snp {
    Scope scope();

    SystemId source();

    /** A CSNP lists all the LSPs in this closed range. A PSNP has none. */
    Optional<Range<LspId>> range();

    List<LspEntry> entries();
}
