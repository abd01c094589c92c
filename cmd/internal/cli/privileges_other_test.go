//go:build !unix

package cli

func dropPrivileges() {}
