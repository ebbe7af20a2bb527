/** What the application keeps in ONOS's consistent maps, and the format of it. */
package org.onosproject.trill.app.store;
