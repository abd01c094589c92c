package watch

// This file lets tests make watches fail, and try the event source of other systems.

// BeforeAdd has hook called before each folder is watched. If hook fails, the folder is not watched.
func (o *Options) BeforeAdd(hook func(dir string) error) {
	o.newSource = func() (source, error) {
		s, err := newSource()
		return hooked{s, hook}, err
	}
}

type hooked struct {
	source
	hook func(dir string) error
}

func (h hooked) add(dir string) error {
	if err := h.hook(dir); err != nil {
		return err
	}
	return h.source.add(dir)
}

// UsePortable selects the source of macOS and Windows, with a limit on descriptors or 0.
func (o *Options) UsePortable(limit int) {
	o.newSource = func() (source, error) { return newPortable(limit) }
}
