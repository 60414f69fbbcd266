using System.Globalization;
using System.Text.Json;
using Inference.Comparison.Cases;
using Inference.Stan;

namespace Inference.Comparison.StanPrograms;

/// <summary>A Stan program with its data, which our samplers and Stan's run as it is.</summary>
/// <param name="name">Its name in the results.</param>
/// <param name="programPath">The program's file.</param>
/// <param name="dataPath">The file of data, or null if it needs none.</param>
/// <param name="reference">What is known of the posterior, under Stan's names.</param>
internal sealed class StanCase(string name, string programPath, string? dataPath, ReferenceMoments[] reference) : Case
{
    public override string Name => name;

    public override string Locator => Path.GetFullPath(programPath);

    public string? DataPath => dataPath;

    /// <summary>The parameters, and any other variables that the reference has.</summary>
    public override IReadOnlyList<string> Variables => field ??=
        [.. StanProgram.Read(programPath).Bind(ReadData()).ParameterNames.Union(reference.Select(each => each.Name.Split('[')[0]))];

    public override string Stan => File.ReadAllText(programPath);

    public override string? Jags => null;

    public override Model Build(CaseData data) => StanProgram.Read(programPath).WithData(StanData.Parse(data.Json.GetRawText()));

    public override object Simulate(RandomStream random) => throw new NotSupportedException($"{name} has only its own data.");

    public override CaseInput Load(string shared) =>
        new(
            new(JsonElement.Parse(ReadData().ToJson())),
            IsSimulated: false,
            [.. reference.Select(each => each with { Name = FromZero(each.Name) })]);

    public StanData ReadData() => dataPath is null ? StanData.Empty : StanData.Read(dataPath);

    private static string FromZero(string name) => name.TrimEnd(']').Split('[', ',') is [var stem, _, ..] parts
        ? $"{stem}[{string.Join(',', parts[1..].Select(index => int.Parse(index, CultureInfo.InvariantCulture) - 1))}]"
        : name;
}
