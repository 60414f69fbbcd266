using System.CommandLine;
using System.Globalization;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Stan;

namespace Inference.Cli.Commands;

/// <summary><c>inference log-density</c>: a Stan program's log density at given values of its parameters.</summary>
internal sealed class LogDensityCommand : ToolCommand
{
    private readonly StanInputs inputs;
    private readonly Option<string?> at = Flag.Text("--at", "POINT.json", "The value of each parameter, as in an init file.").AsRequired();

    public LogDensityCommand()
        : base(
            "log-density",
            "Evaluate a Stan program's log density at a point, with all constants and no Jacobian.",
            "inference log-density model.stan --data data.json --at point.json")
    {
        inputs = new StanInputs(this, new TableFlags(this));
        Add(at);
    }

    public override CommandOutput Run(Invocation call)
    {
        StanModel model = inputs.Bind(call, inputs.ReadProgram(call), seed: 0);
        double density = model.LogDensity(StanInputs.ReadValues(call, call.Get(at)!));
        return new CommandOutput { Json = { ["log_density"] = Json.Number(density) } }
            .Text(density.ToString("R", CultureInfo.InvariantCulture));
    }
}
