/**
 * The one node that decides: its event loop around the core, and which switches have confirmed
 * what.
 */
package org.onosproject.trill.app.leader;
