/** The threads and the clock. No other package starts a thread or reads the time. */
package org.onosproject.trill.app.concurrent;
