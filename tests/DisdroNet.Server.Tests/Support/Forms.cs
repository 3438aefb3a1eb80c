using System.Text.RegularExpressions;

namespace DisdroNet.Server.Tests.Support;

/// <summary>Fills in the sign-in and set-up forms without a browser. The client keeps the cookies.</summary>
internal static partial class Forms
{
    public static async Task<HttpResponseMessage> SubmitAsync(HttpClient client, string path, string userName, string password)
    {
        var fields = HiddenField().Matches(await client.GetStringAsync(path)).ToDictionary(field => field.Groups[1].Value, field => field.Groups[2].Value);
        (fields["UserName"], fields["Password"]) = (userName, password);
        return await client.PostAsync(path, new FormUrlEncodedContent(fields));
    }

    [GeneratedRegex("""type="hidden" name="([^"]+)" value="([^"]*)" """)]
    private static partial Regex HiddenField();
}
