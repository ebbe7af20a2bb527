/** The application on one ONOS node. {@link TrillComponent} builds its parts and starts them. */
package org.onosproject.trill.app;
