using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Access;

internal static class AccessTables
{
    extension(NetworkDb db)
    {
        public DbSet<AccessToken> AccessTokens => db.Set<AccessToken>();

        public DbSet<AuditEntry> AuditEntries => db.Set<AuditEntry>();
    }
}
