package workload

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

// Kernel is the corpus of the published figures.
const Kernel = "kernel"

// A debianCorpus is a folder in a package, or in an archive in it.
type debianCorpus struct{ pkg, archive, folder string }

var debianCorpora = map[string]debianCorpus{
	Kernel:        {pkg: "linux-source-6.1", archive: "usr/src/linux-source-6.1.tar.xz", folder: "linux-source-6.1"},
	"kernel-docs": {pkg: "linux-doc-6.1", folder: "usr/share/doc/linux-doc-6.1/html/_sources"},
}

// Locate returns the absolute folder of a corpus: a directory, or kernel or
// kernel-docs, which it unpacks into the user's cache the first time.
func Locate(ctx context.Context, name string, log io.Writer) (string, error) {
	if source, known := debianCorpora[name]; known {
		cache, err := os.UserCacheDir()
		if err != nil {
			return "", err
		}
		name = filepath.Join(cache, "sigsearch-corpora", name)
		if _, err := os.Stat(name); err != nil {
			fmt.Fprintln(log, "getting", source.pkg)
			if err := source.unpack(ctx, name, log); err != nil {
				return "", fmt.Errorf("cannot get Debian's %s (%w): run `apt-get update`, or give -corpus a directory",
					source.pkg, err)
			}
		}
	}
	if info, err := os.Stat(name); err != nil || !info.IsDir() {
		return "", fmt.Errorf("%s is not a directory: give -corpus kernel, kernel-docs or a directory", name)
	}
	dir, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(dir)
}

// unpack makes dir appear whole or not at all.
func (d debianCorpus) unpack(ctx context.Context, dir string, log io.Writer) error {
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(dir), "partial-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	run := func(name string, args ...string) error {
		cmd := exec.CommandContext(ctx, name, args...)
		cmd.Dir, cmd.Stdout, cmd.Stderr = scratch, log, log
		return cmd.Run()
	}
	if err := run("apt-get", "download", d.pkg); err != nil {
		return err
	}
	packages, err := os.ReadDir(scratch)
	if err != nil || len(packages) != 1 {
		return fmt.Errorf("apt-get left %d files", len(packages))
	}
	if err := run("dpkg-deb", "--extract", packages[0].Name(), "."); err != nil {
		return err
	}
	if d.archive != "" {
		if err := run("tar", "--extract", "--file", d.archive); err != nil {
			return err
		}
	}
	return os.Rename(filepath.Join(scratch, d.folder), dir)
}
