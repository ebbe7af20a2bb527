package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Completes a change of the stored configuration with what follows from it: the ports that tenants
 * have left, and the labels that are freed. The application does this to every change and preview,
 * however the new value was made.
 */
public final class ConfigChange {
    private ConfigChange() {}

    /**
     * Gives what is to be stored in the place of {@code present}, still at the present version.
     *
     * @throws InvalidConfigException if the document is bad, or conflicts with a tenant in force
     */
    public static StoredConfig complete(StoredConfig present, StoredConfig next) {
        if (!next.document().equals(present.document())) {
            ValidationErrors errors = new ValidationErrors();
            ConfigReader.check(
                    Documents.parse(next.document().getBytes(UTF_8), "", errors),
                    errors,
                    present,
                    () -> new DecodedConfig(next).tenants());
        }
        return completeRestore(present, next);
    }

    /**
     * Like {@link #complete}, for the result of {@link Tenants#restore}. A backup may hold static
     * stations that a tenant has left behind, so they are not checked as new ones are.
     */
    public static StoredConfig completeRestore(StoredConfig present, StoredConfig next) {
        ImmutableStoredConfig result = record(present, next).withVersion(present.version());
        result = result.withVacated(VacatedPorts.of(result).inForce().encode());
        ConfigReader.effective(result);
        return result;
    }

    /** Records what one edit vacates and frees, for later edits within the same change. */
    static ImmutableStoredConfig record(StoredConfig present, StoredConfig next) {
        DecodedConfig before = new DecodedConfig(present);
        DecodedConfig after = new DecodedConfig(next);
        return ImmutableStoredConfig.copyOf(next)
                .withVacated(VacatedPorts.after(before, after).encode())
                .withFreedLabels(FreedLabels.after(before, after));
    }
}
