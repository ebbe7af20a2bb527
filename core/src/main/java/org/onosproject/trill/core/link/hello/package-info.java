/** Sends and receives TRILL Hellos (RFC 7177). */
package org.onosproject.trill.core.link.hello;
