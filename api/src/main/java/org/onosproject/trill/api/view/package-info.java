/**
 * The immutable values that the services return, and the queries that select them. Their JSON form
 * is the body of REST answers.
 */
package org.onosproject.trill.api.view;
