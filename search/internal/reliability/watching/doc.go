// Package watching holds the tests that search while a watcher runs, and compare each answer with the plain scan.
package watching
