package dev.twoq.sample;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.context.annotation.Profile;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.stereotype.Component;

/** Accepts the bearer tokens that a test has issued. */
@Component
@Profile("bearer")
class IssuedTokens implements JwtDecoder {
  final Map<String, String> scopes = new ConcurrentHashMap<>();

  @Override
  public Jwt decode(String token) {
    String scope = scopes.get(token);
    if (scope == null) {
      throw new BadJwtException("Expired");
    }
    return Jwt.withTokenValue(token)
        .header("alg", "none")
        .subject("ops")
        .claim("scope", scope)
        .build();
  }
}
