/**
 * Finds out which cables, datapaths and control channels work, by signed probes. It also decides
 * when a switch that has lost the controller can be disregarded, and recognises one that returns
 * under another device ID.
 */
package org.onosproject.trill.core.link.liveness;
