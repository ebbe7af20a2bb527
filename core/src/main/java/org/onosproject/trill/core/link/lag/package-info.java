/** Link aggregation: LACP, which ports form an aggregation, and what each member carries. */
package org.onosproject.trill.core.link.lag;
