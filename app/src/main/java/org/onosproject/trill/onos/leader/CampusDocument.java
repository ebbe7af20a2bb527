package org.onosproject.trill.onos.leader;

import org.onosproject.core.ApplicationId;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.ConfigFactory;
import org.onosproject.net.config.basics.SubjectFactories;

/**
 * The document at {@code apps/org.onosproject.trill/campus}. It lets ONOS accept anything, because
 * ONOS would only log a refusal, where we show it in the status.
 *
 * <p>ONOS stores the document under the full name of this class, so the class must never be moved
 * or renamed.
 */
public final class CampusDocument extends Config<ApplicationId> {
    public static final String KEY = "campus";

    public static ConfigFactory<ApplicationId, CampusDocument> factory() {
        return new ConfigFactory<>(
                SubjectFactories.APP_SUBJECT_FACTORY, CampusDocument.class, KEY) {
            @Override
            public CampusDocument createConfig() {
                return new CampusDocument();
            }
        };
    }
}
