package org.onosproject.trill.web;

import javax.ws.rs.core.SecurityContext;

/** The roles of Karaf that the application knows. The file web.xml must list each one too. */
enum Role {
    ADMIN("admin"),
    VIEWER("viewer"),
    /** The wire agent's. ONOS gives this role no rights of its own. */
    WIRE("trill-wire");

    private final String karafName;

    Role(String karafName) {
        this.karafName = karafName;
    }

    boolean isHeldBy(SecurityContext user) {
        return user.isUserInRole(karafName);
    }

    @Override
    public String toString() {
        return karafName;
    }
}
