namespace Inference.Cli.Output;

/// <summary>What the tool calls itself in messages and records.</summary>
internal static class ToolInfo
{
    public const string Name = "inference";

    public static string Version { get; } = typeof(ToolInfo).Assembly.GetName().Version!.ToString(3);
}
