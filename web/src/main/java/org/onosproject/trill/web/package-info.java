/**
 * The REST API and the operator view, under {@code /onos/trill}. Each resource class reads a
 * request, calls a service of the Java API, and writes the answer. {@link
 * org.onosproject.trill.web.ProblemMapper} turns failures into problem documents.
 */
package org.onosproject.trill.web;
