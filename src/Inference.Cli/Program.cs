using System.Runtime.InteropServices;
using Inference.Cli;
using Inference.Cli.Output;

Terminal terminal = Terminal.OfProcess();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = terminal.Interrupt());
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = terminal.Interrupt());
return Tool.Run(args, terminal);
