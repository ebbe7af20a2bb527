/**
 * Every node adds up what the switches have counted, so the totals outlast a change of master or of
 * leader. The leader answers from its own, and none of the work runs on its event loop.
 */
package org.onosproject.trill.app.counters;
