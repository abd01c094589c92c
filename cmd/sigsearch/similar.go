package main

import "github.com/spf13/cobra"

func similarCommands() []*cobra.Command { return nil }
