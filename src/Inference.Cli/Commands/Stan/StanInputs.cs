using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Stan;

namespace Inference.Cli.Commands;

/// <summary>The program and the data that every command on a Stan program takes.</summary>
internal sealed class StanInputs
{
    private readonly Argument<string> program = new("MODEL.stan") { Description = "The Stan program." };
    private readonly Option<string[]> data = Flag.Repeated(
        "--data", "FILE", "CmdStan's JSON, an R dump, or a table whose columns are variables. A later file overrides an earlier one.");

    private readonly Option<string[]> includePaths = Flag.Repeated("--include-path", "FOLDER", "A further folder for #include.");
    private readonly Option<int?> loopLimit = Flag.Integer(
        "--loop-limit", "How often a loop in the model may run if its end depends on parameters. [default: 1000]", least: 1);

    private readonly TableFlags tables;

    public StanInputs(ToolCommand command, TableFlags tables)
    {
        command.Add(program);
        command.Add(data);
        command.Add(includePaths);
        command.Add(loopLimit);
        this.tables = tables;
    }

    public bool HasData(Invocation call) => call.Has(data);

    public StanProgram ReadProgram(Invocation call)
    {
        string home = call.Terminal.WorkingDirectory, given = call.Get(program)!;
        string[] folders = [Path.GetDirectoryName(given) ?? "", .. call.Get(includePaths) ?? []];
        StanProgram read = call.Inputs.Read(given, (stream, name) =>
            StanProgram.Parse(new StreamReader(stream).ReadToEnd(), name, folders.Select(folder => Path.Combine(home, folder))));

        // Recording the included files lets a resumed run notice that one has changed.
        foreach (string included in read.IncludedFiles)
        {
            call.Inputs.PathOf(Path.GetFullPath(included));
        }

        return read;
    }

    public StanData ReadData(Invocation call)
    {
        string[] paths = call.Get(data) ?? [];
        bool IsFlagged(string path) => tables.AnyGiven(call) && MayBeTable(path);
        return tables.AnyGiven(call) && !Array.Exists(paths, IsFlagged)
            ? throw new InputException("A flag for tables is given, such as --where, but no --data is a table.")
            : paths.Aggregate(StanData.Empty, (held, path) =>
                held.With(IsFlagged(path) ? StanData.FromTable(tables.Read(call, path)) : ReadValues(call, path)));
    }

    /// <summary>Checks the data and runs the transformed data block, which Ctrl-C can stop.</summary>
    public StanModel Bind(Invocation call, StanProgram read, long seed)
    {
        StanData values = ReadData(call);
        var options = new StanOptions { Seed = seed, Print = call.Terminal.Note, CancellationToken = call.Terminal.CatchInterrupt() };
        return read.Bind(values, options with { LoopLimit = call.Get(loopLimit) ?? options.LoopLimit });
    }

    public static StanData ReadValues(Invocation call, string path) =>
        call.Inputs.Read(path, (stream, name) => StanData.Read(stream, name));

    // A flag for tables must never be dropped in silence, so with one, whatever is not named as JSON or as an R dump is a table.
    private static bool MayBeTable(string path) => StanData.IsTableName(path)
        || !Path.GetFileName(path).ToUpperInvariant().Split('.').Skip(1).Any(part => part is "JSON" or "R" or "RDUMP");
}
