package dev.twoq.sample;

import static org.springframework.security.config.Customizer.withDefaults;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

/** The filter chain of docs/monitoring.md. A test holds the page to it. */
@Configuration(proxyBeanMethods = false)
@Profile("bearer")
class DocumentedBearerSecurity {
  @Bean
  SecurityFilterChain security(HttpSecurity http) throws Exception {
    String ui = "/actuator/twoq/ui/";
    http.authorizeHttpRequests(
        requests -> {
          requests.requestMatchers(ui + "dashboard", ui + "*.js", ui + "*.css").permitAll();
          requests.requestMatchers("/actuator/twoq/**").hasAuthority("SCOPE_ops");
          requests.anyRequest().authenticated();
        });
    return http.oauth2ResourceServer(server -> server.jwt(withDefaults())).build();
  }
}
