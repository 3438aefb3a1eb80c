using Microsoft.Playwright;

namespace DisdroNet.Server.Tests.Support;

internal static class FileFields
{
    /// <summary>Blazor starts to listen to a file field a moment after it shows it, and a test is quick enough to choose a file before that.</summary>
    public static async Task<ILocator> FileFieldAsync(this IPage page, string label)
    {
        var field = page.GetByLabel(label);
        await Eventually.ReadAsync(() => field.EvaluateAsync<bool>("field => '_blazorInputFileNextFileId' in field"), isHeard => isHeard);
        return field;
    }
}
