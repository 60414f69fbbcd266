namespace Inference.Reports.Tests;

internal static partial class Examples
{
    /// <summary>Every kind of report, by name. One that is listed here has its layout checked, and is opened in Chromium.</summary>
    public static Dictionary<string, Func<Report>> Reports { get; } = new()
    {
        ["any model"] = () => Report.For(Funnel),
        ["awkward draws"] = () => Report.For(Awkward()),
        ["hostile names"] = () => Report.For(Independent(HostileNames, 50), new ReportOptions { Title = Script, Command = new string('x', 300) }),
        ["many parameters"] = () => Report.For(Independent([.. Enumerable.Range(0, 100).Select(i => $"theta[{i}]"), "sigma"], 50)),
    };
}
