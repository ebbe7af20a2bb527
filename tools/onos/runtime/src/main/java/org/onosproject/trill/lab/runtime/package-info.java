/** What the embedded ONOS needs outside Karaf: a Java agent, and the storage node of a cluster. */
package org.onosproject.trill.lab.runtime;
