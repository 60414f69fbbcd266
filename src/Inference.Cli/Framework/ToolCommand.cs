using System.CommandLine;
using Inference.Cli.Output;

namespace Inference.Cli.Framework;

/// <summary>A command that reads its flags, calls a library and returns what to print. Every one takes --json and --report.</summary>
internal abstract class ToolCommand : Command
{
    private readonly List<Option> shared = [];

    /// <param name="name">The word that selects it.</param>
    /// <param name="description">One sentence for --help.</param>
    /// <param name="examples">Whole command lines for --help, starting with "inference".</param>
    protected ToolCommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        ArgumentOutOfRangeException.ThrowIfZero(examples.Length);
        Examples = examples;
        Add(JsonFlag);
        Add(ReportFlag);
        Add(ForceFlag);

        // Without an action, the parser would insist on a subcommand where the command has any.
        SetAction(_ => { });
    }

    public IReadOnlyList<string> Examples { get; }

    public Option<bool> JsonFlag { get; } = Flag.Switch("--json", "Print one JSON object instead of tables.");

    public Option<string?> OutFlag { get; } = Flag.Text("--out", "FOLDER", "Write the results to this folder.");

    public Option<string?> ReportFlag { get; } =
        Flag.Text("--report", "FILE.html", "Write the report alone, as one page to open in a browser.");

    public Option<bool> ForceFlag { get; } = Flag.Switch("--force", "Replace an earlier --report file.");

    /// <summary>The advice to someone whose --report file exists already.</summary>
    public virtual string WayToReplaceReport => "Choose another name for --report, or add --force to replace it.";

    public Option<long?> SeedFlag { get; } =
        Flag.LongInteger("--seed", "The same seed gives the same results. [default: a new one, which is shown]");

    public Option<int?> ThreadsFlag { get; } =
        Flag.Integer("--threads", "Threads to use; results do not depend on it. [default: all cores]", least: 1);

    /// <summary>The flags that are not peculiar to this command, in the order of --help.</summary>
    public IEnumerable<Option> SharedFlags => [SeedFlag, ThreadsFlag, OutFlag, ReportFlag, ForceFlag, JsonFlag, .. shared];

    public abstract CommandOutput Run(Invocation call);

    /// <summary>Adds flags that other commands have too.</summary>
    public void AddShared(params Option[] flags)
    {
        shared.AddRange(flags);
        Array.ForEach(flags, Add);
    }

    /// <summary>Gives the command --out, for <see cref="Invocation.OpenFolder"/>.</summary>
    protected void AddOutputFolder(bool required = false)
    {
        OutFlag.Required = required;
        Add(OutFlag);
        ForceFlag.Description = "Replace an earlier run in the --out folder, or an earlier --report file.";
    }
}
