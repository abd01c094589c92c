// Package reliability holds the tests that take an index through damage, failed writes, power cuts and
// concurrent changes, and compare what searches then find with the plain scan.
package reliability
