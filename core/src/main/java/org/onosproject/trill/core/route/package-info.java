/**
 * Computes shortest paths, alternates and distribution trees from a topology. It knows nothing of
 * gates or stations.
 */
package org.onosproject.trill.core.route;
