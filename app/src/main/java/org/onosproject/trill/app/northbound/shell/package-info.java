/** The commands of Karaf's shell. */
package org.onosproject.trill.app.northbound.shell;
