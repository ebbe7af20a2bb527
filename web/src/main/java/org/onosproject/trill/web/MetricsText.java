package org.onosproject.trill.web;

import org.onosproject.trill.api.view.Histogram;

/** Writes Prometheus's text format. Every name gets the prefix {@code trill_}. */
final class MetricsText {
    static final String MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private final StringBuilder text = new StringBuilder();
    private String family = "";

    /** Begins the metric to which the next samples belong. */
    MetricsText gauge(String name, String help) {
        return begin(name, "gauge", help);
    }

    MetricsText counter(String name, String help) {
        return begin(name, "counter", help);
    }

    /** Writes a whole metric, in seconds. */
    void histogram(String name, String help, Histogram times) {
        String base = begin(name, "histogram", help).family;
        family = base + "_bucket";
        times.buckets()
                .forEach((millis, count) -> sample(count, "le", Double.toString(millis / 1000.0)));
        sample(times.count(), "le", "+Inf");
        family = base + "_sum";
        sample(times.millis() / 1000.0);
        family = base + "_count";
        sample(times.count());
    }

    private MetricsText begin(String name, String type, String help) {
        family = "trill_" + name;
        text.append("# HELP " + family + " " + help + "\n# TYPE " + family + " " + type + "\n");
        return this;
    }

    /** The labels are given as a name, its value, the next name, and so on. */
    void sample(Number value, String... labels) {
        text.append(family);
        for (int i = 0; i < labels.length; i += 2) {
            text.append(i == 0 ? '{' : ',').append(labels[i] + "=\"" + escape(labels[i + 1]) + '"');
        }
        text.append(labels.length == 0 ? " " : "} ").append(value).append('\n');
    }

    private static String escape(String value) {
        return value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
