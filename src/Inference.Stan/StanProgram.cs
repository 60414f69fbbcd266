using Inference.Results;
using Inference.Stan.Checking;
using Inference.Stan.Evaluation;
using Inference.Stan.Syntax;

namespace Inference.Stan;

/// <summary>A Stan program whose syntax and types have been checked. It can be joined to any number of data sets.</summary>
public sealed class StanProgram
{
    private readonly Lazy<CompiledProgram> _compiled;

    private StanProgram(Source source, IEnumerable<string> includePaths)
    {
        var lexer = new Lexer([.. includePaths]);
        ProgramTree tree;
        try
        {
            tree = new Parser(lexer.Split(source)).Parse();
            Findings = [.. ProgramChecker.Check(tree).DistinctBy(call => call.Name).Select(call => Found.Model(
                "stan-unsupported",
                $"{call.Name}, at {call.At}, is not supported with these arguments, so the program is refused if it reaches that call.",
                "Write it as a function in the program."))];
        }
        catch (InsufficientExecutionStackException)
        {
            throw new Position(source, 0).Error("The program is nested too deeply. Split its longest expressions.");
        }

        (IncludedFiles, _compiled) = ([.. lexer.Included.Distinct()], new(() => new(tree)));
        DataNames = [.. tree.Declarations(Section.Data).Select(declaration => declaration.Name)];
    }

    /// <summary>The variables of the data block.</summary>
    public IReadOnlyList<string> DataNames { get; }

    /// <summary>The paths of the files that it includes.</summary>
    public IReadOnlyList<string> IncludedFiles { get; }

    /// <summary>A warning for each function that is valid Stan but cannot be run.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Reads and checks a program.</summary>
    /// <param name="path">Its file.</param>
    /// <param name="includePaths">Folders in which to look for included files, after that of the file which includes them.</param>
    /// <exception cref="StanException">It breaks a rule of Stan's, or uses complex numbers or external C++.</exception>
    public static StanProgram Read(string path, params IEnumerable<string> includePaths) => new(Lexer.Read(path), includePaths);

    /// <summary>Checks a program that is given as text.</summary>
    /// <param name="text">The program.</param>
    /// <param name="name">Its name in messages. Included files are looked for beside a file of this name.</param>
    /// <param name="includePaths">More folders in which to look for included files.</param>
    public static StanProgram Parse(string text, string name = "program.stan", params IEnumerable<string> includePaths) =>
        new(Lexer.Read(new StringReader(text), name), includePaths);

    /// <summary>The model of this program and a file of data: CmdStan's JSON, an R dump or a table.</summary>
    public Model WithData(string path) => WithData(StanData.Read(path));

    /// <summary>The model of this program and these data. Its posteriors have Stan's names and the generated quantities.</summary>
    public Model WithData(StanData data) => Bind(data).Model;

    /// <summary>Checks the data and runs the transformed data block.</summary>
    public StanModel Bind(StanData data, StanOptions? options = null) =>
        new(_compiled.Value, data?.NamedAs(DataNames) ?? throw new ArgumentNullException(nameof(data)), options ?? new());
}
