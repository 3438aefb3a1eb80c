using System.Text.Json.Nodes;
using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Support;

internal static class Results
{
    /// <summary>A result without what only the server adds, as text to compare.</summary>
    public static string Science(this JsonNode result) => CalibrationDocument.Parse(result.ToJsonString()).ToJson(indented: true);

    public static async Task<string> OfCommandLineAsync(string folder, params string[] flags) =>
        JsonNode.Parse((await ChildProcess.DisdronetAsync(["calibrate", folder, "--json", .. flags])).EnsureSuccess().Output)!.Science();
}
