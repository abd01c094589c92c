//go:build unix

package cli

import "syscall"

// dropPrivileges makes permissions hold for a test that runs as root.
func dropPrivileges() {
	const nobody = 65534
	if syscall.Geteuid() == 0 {
		if err := syscall.Setuid(nobody); err != nil {
			panic(err)
		}
	}
}
