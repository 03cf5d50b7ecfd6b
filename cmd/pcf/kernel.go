package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pcflab/internal/display"
	"pcflab/internal/engines"
	"pcflab/kernel"
	"pcflab/kernel/jupyter"
)

func init() { register(newKernelCommand) }

func newKernelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "kernel",
		Short:   "Register or run the Jupyter kernel",
		Example: "  pcf kernel install",
	}
	return group(cmd, newKernelInstallCommand(), newKernelRunCommand())
}

func newKernelInstallCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Register the kernel with Jupyter",
		Long: `Register this pcf as the Jupyter kernel "pcf", for you or under a prefix.
The other flags become the kernel's settings. An install by pip needs none of this.
To remove the kernel, run: jupyter kernelspec remove pcf`,
		Example: "  pcf kernel install\n  pcf kernel install --prefix /usr/local --max-memory 256MiB --cap-limits",
		Args:    takes(),
	}
	prefix := cmd.Flags().String("prefix", "", "write to `DIR`/share/jupyter, not to your Jupyter data folder")
	cmd.Flags().Bool("user", false, "write to your Jupyter data folder, which is the default")
	cmd.MarkFlagsMutuallyExclusive("prefix", "user")
	options := kernelFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed("prefix") && *prefix == "" { // as from a variable that is not set
			return usageError(cmd, errors.New("--prefix is empty"))
		}
		if _, err := options(); err != nil {
			return err
		}
		self, err := os.Executable()
		if err != nil {
			return fmt.Errorf("cannot find pcf's own path: %w", err)
		}
		command := []string{self, "kernel", "run"}
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			if flag.Name != "prefix" && flag.Name != "user" {
				command = append(command, "--"+flag.Name+"="+flag.Value.String())
			}
		})
		folder, err := jupyter.Install(*prefix, command)
		if err == nil {
			fmt.Fprintln(cmd.OutOrStdout(), "Registered the kernel pcf in", folder)
		}
		return err
	}
	return cmd
}

func newKernelRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "run CONNECTION_FILE",
		Short:   "Run the kernel, as Jupyter does",
		Example: "  pcf kernel run kernel-1234.json",
		// Front ends such as `jupyter run` and `jupyter console` pass on their own arguments.
		Args: func(cmd *cobra.Command, args []string) error {
			return takes("CONNECTION_FILE")(cmd, args[:min(1, len(args))])
		},
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
	}
	options := kernelFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		chosen, err := options()
		if err != nil {
			return err
		}
		defer display.Close()
		// An interrupt stops a cell, not the kernel.
		return jupyter.Run(context.WithoutCancel(cmd.Context()), args[0], chosen)
	}
	return cmd
}

func kernelFlags(cmd *cobra.Command) func() (jupyter.Options, error) {
	session := sessionFlags(cmd)
	capped := cmd.Flags().Bool("cap-limits", false, "let cells lower the limits, but not raise them")
	after := cmd.Flags().Duration("progress-after", time.Second, "how long a cell runs before it shows progress; 0 is never")
	return func() (jupyter.Options, error) {
		options, err := session()
		options.CapLimits = *capped
		return jupyter.Options{Session: options, Version: version, ProgressAfter: *after}, err
	}
}

// sessionFlags adds the flags that set up a session of cells.
func sessionFlags(cmd *cobra.Command) func() (kernel.Options, error) {
	engine := engineFlag(cmd, engines.Auto, append([]string{engines.Auto}, engines.Names((*engines.Engine).Runs)...))
	limits := limitFlags(cmd)
	cmd.Flags().Lookup("max-memory").Usage = "stop at this much memory (default 1 GiB, or a quarter of the machine's if that is less)"
	cmd.Flags().Lookup("max-output").Usage = "stop printing a value at this length (default 256 KiB)"
	return func() (kernel.Options, error) {
		_, err := engines.Runner(*engine, false)
		return kernel.Options{Engine: *engine, Limits: *limits}, err
	}
}
