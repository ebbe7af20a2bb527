/**
 * Reads the LSPs of foreign RBridges, and blocks a label while its use could mix the frames of two
 * tenants.
 */
package org.onosproject.trill.core.lsdb;
