namespace Inference.Results;

/// <summary>
/// Makes findings, which are warnings unless marked as notes. A test holds every kind named here to a section of the manual.
/// </summary>
internal static class Found
{
    public static Finding Input(string kind, string sentence, string advice = "") =>
        new(kind, FindingSeverity.Warning, FindingSubject.Input, sentence, advice);

    public static Finding Model(string kind, string sentence, string advice = "") =>
        new(kind, FindingSeverity.Warning, FindingSubject.Model, sentence, advice);

    public static Finding Sampling(string kind, string sentence, string advice = "") =>
        new(kind, FindingSeverity.Warning, FindingSubject.Sampling, sentence, advice);

    public static Finding AsNote(this Finding finding) => finding with { Severity = FindingSeverity.Note };

    public static Finding Grave(this Finding finding, bool isGrave = true) => finding with { IsGrave = isGrave };

    public static Finding About(this Finding finding, params IEnumerable<string> variables) => finding with { Variables = [.. variables] };

    /// <summary>The finding with words before its sentence, such as the name of one part of a result.</summary>
    public static Finding After(this Finding finding, string opening) => finding with { Sentence = opening + finding.Sentence };

    /// <summary>Advice that names a setting: by its flag in the tool, and by its name in C# otherwise.</summary>
    public static Finding Advising(this Finding finding, string flag, string inCode, Func<string, string> advice) =>
        finding.WithAdvice(reader => advice(reader.UsesTheTool ? flag : inCode));

    /// <summary>A posterior's findings, as a family passes them on to someone who did not write its model.</summary>
    /// <remarks>The families give medians and intervals as their estimates, which a heavy tail leaves sound.</remarks>
    public static IEnumerable<Finding> ReadyMade(this IEnumerable<Finding> findings) =>
        findings.Select(each => (each.Kind == "heavy-tail" ? each.AsNote() : each).ForReadyMadeModel());

    public static IReadOnlyList<string> Warnings(this IEnumerable<Finding> findings) => Texts(findings, FindingSeverity.Warning);

    public static IReadOnlyList<string> Notes(this IEnumerable<Finding> findings) => Texts(findings, FindingSeverity.Note);

    private static List<string> Texts(IEnumerable<Finding> findings, FindingSeverity severity) =>
        [.. findings.Where(finding => finding.Severity == severity).Select(finding => finding.Text)];
}
