using System.Globalization;
using Inference.Models.Household;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Household;

/// <summary>Short ways to write the input of a test.</summary>
internal static class Studies
{
    public const string Header = "hh_id,person_id,role,day_index,test_result";

    /// <summary>Options from JSON that may use single quotes.</summary>
    public static HouseholdOptions Options(string json) => HouseholdOptions.Parse(json.Replace('\'', '"'));

    /// <summary>A table from rows between spaces or line ends.</summary>
    public static Table TableOf(string header, string rows) =>
        Table.Parse(string.Join('\n', rows.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries).Prepend(header)));

    public static HouseholdTests TestsOf(string extraColumns, string rows, string options = "{}") =>
        HouseholdTests.FromTable(TableOf(Header + extraColumns, rows), Options(options));

    public static PreparedStudy Prepare(string extraColumns, string rows, string options = "{}") =>
        new(TestsOf(extraColumns, rows, options), Options(options), seed: 1);

    public static void Refused(Action action, params string[] phrases)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.All(phrases, phrase => Assert.Contains(phrase, message, StringComparison.Ordinal));
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
