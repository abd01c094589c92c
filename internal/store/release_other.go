//go:build !unix

package store

func release([]byte) {}
