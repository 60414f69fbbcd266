namespace Inference.Models.Tests.Tables;

internal static class Refusal
{
    /// <summary>The action must throw an input error whose message holds each phrase.</summary>
    public static void Says(Func<object> action, params string[] phrases)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.All(phrases, phrase => Assert.True(message.Contains(phrase, StringComparison.Ordinal), $"No \"{phrase}\" in: {message}"));
    }
}
