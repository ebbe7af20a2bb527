package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.InvalidConfigException;

/** The rule for the stored text of the configuration document, whichever route edits it. */
final class DocumentText {
    private DocumentText() {}

    /**
     * Keeps the present text if the new one differs only in its layout, so that writing back what
     * was read makes no version.
     */
    static Catalog settle(Catalog present, Catalog edited) {
        String text = edited.document();
        if (text.equals(present.document())) {
            return edited;
        }
        return isCompactForm(text, present.document())
                ? edited.withDocument(present.document())
                : edited;
    }

    private static boolean isCompactForm(String text, String stored) {
        try {
            return text.equals(
                    Documents.parse(stored.getBytes(UTF_8), Documents.MAX_BYTES).toString());
        } catch (InvalidConfigException damaged) {
            // Replacing a damaged document is how to repair it.
            return false;
        }
    }
}
