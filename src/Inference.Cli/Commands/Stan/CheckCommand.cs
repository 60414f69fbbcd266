using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Stan;

namespace Inference.Cli.Commands;

/// <summary><c>inference check</c>: whether a Stan program is valid and, given data, whether it can be run.</summary>
internal sealed class CheckCommand : ToolCommand
{
    private readonly StanInputs inputs;

    public CheckCommand()
        : base(
            "check",
            "Check a Stan program's syntax and types, and with --data that its model can be built.",
            "inference check model.stan",
            "inference check model.stan --data data.json")
    {
        inputs = new StanInputs(this, new TableFlags(this));
    }

    public override CommandOutput Run(Invocation call)
    {
        StanProgram program = inputs.ReadProgram(call);
        var output = new CommandOutput { Json = { ["valid"] = true, ["data"] = Json.List(program.DataNames, name => name) } };
        if (!inputs.HasData(call))
        {
            string needs = program.DataNames.Count == 0 ? "" : $" It needs the data {string.Join(", ", program.DataNames)}.";
            return output.Text($"The program is valid.{needs}").With(program.Findings);
        }

        int dimension = inputs.Bind(call, program, seed: 0).Model.Compile().Dimension;
        output.Json["dimension"] = dimension;
        return output.Text($"The program and its data are valid. The model has {Format.Count(dimension, "dimension")}.")
            .With(program.Findings);
    }
}
