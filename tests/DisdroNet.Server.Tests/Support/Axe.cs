using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace DisdroNet.Server.Tests.Support;

/// <summary>Checks a page's accessibility with axe-core, which is loaded once for each document.</summary>
internal static class Axe
{
    private const string Check =
        """
        async () => (await axe.run({ resultTypes: ["violations"] })).violations.filter(rule => ["serious", "critical"].includes(rule.impact))
            .flatMap(rule => rule.nodes.slice(0, 3).map(node => `${rule.id}: ${node.html.slice(0, 160)}`))
        """;

    private static readonly string Script = new BundledAxeScriptProvider().GetScript();

    /// <returns>Each serious or critical finding, with its element.</returns>
    public static async Task<string[]> FindingsAsync(IPage page)
    {
        if (!await page.EvaluateAsync<bool>("'axe' in window"))
        {
            await page.EvaluateAsync(Script);
        }

        return await page.EvaluateAsync<string[]>(Check);
    }
}
