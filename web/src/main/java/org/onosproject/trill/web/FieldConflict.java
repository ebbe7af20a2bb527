package org.onosproject.trill.web;

import java.util.List;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.config.BadField;

/** A conflict that names the fields of the request, so that a form can mark them. */
final class FieldConflict extends ClientErrorException {
    private static final long serialVersionUID = 1;

    final transient List<BadField> fields;

    FieldConflict(String detail, List<BadField> fields) {
        super(detail, Response.Status.CONFLICT);
        this.fields = fields;
    }
}
