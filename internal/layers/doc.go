// Package layers holds the tests of the module's shape: which package may import
// which, and what the public ones export.
package layers
