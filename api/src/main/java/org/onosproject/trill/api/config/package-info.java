/**
 * The configuration and the tenants, with the readers that check what users write. REST, the
 * commands and ONOS's network configuration share these readers. Nothing here does I/O.
 */
package org.onosproject.trill.api.config;
